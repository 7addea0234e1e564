"""The service's log: one JSON object per line, on standard error.

JSON escapes every control character, so no request can forge a line. Headers, bodies and query strings are left out.
"""

import json
import logging
from typing import Any

from ringwatch.domain.times import SECOND, iso

_USUAL = vars(logging.makeLogRecord({})).keys() | {"message", "asctime", "color_message"}


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, Any] = {
            "time": iso(round(record.created * SECOND)),
            "level": record.levelname.lower(),
            "logger": record.name,
        }
        match record.name, record.args:
            case "uvicorn.access", (client, method, path, _, status):
                entry |= {"client": client, "method": method, "path": str(path).partition("?")[0], "status": status}
            case _:
                entry["message"] = record.getMessage()
        entry |= {name: value for name, value in vars(record).items() if name not in _USUAL}
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def configuration(level: str) -> dict[str, Any]:
    """For `logging.config.dictConfig`."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": f"{__name__}.JsonLines"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json", "stream": "ext://sys.stderr"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {name: {"level": level.upper()} for name in ("ringwatch", "uvicorn")},
    }
