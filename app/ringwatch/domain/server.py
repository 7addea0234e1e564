"""How to reach a Neo4j server, and how to send a person to it."""

from dataclasses import dataclass, field
from urllib.parse import quote, urlencode


@dataclass(frozen=True)
class Server:
    bolt_uri: str
    user: str
    password: str = field(repr=False)
    browser_url: str
    """Neo4j Browser's page, ending in `/browser/`."""
    database: str = "neo4j"
    browser_bolt_uri: str | None = None
    """The address that a person's browser connects to, where that differs from the service's."""

    def browser_link(self, cypher: str) -> str:
        """Browser cuts the query at `&` or `#`, even encoded, so it must hold no text of a user's."""
        arguments = {"dbms": self.browser_bolt_uri or self.bolt_uri, "db": self.database, "cmd": "edit", "arg": cypher}
        return f"{self.browser_url}?{urlencode(arguments, quote_via=quote)}"
