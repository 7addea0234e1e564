"""Files of payments."""

from dataclasses import dataclass
from functools import partial
from typing import IO, Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from starlette.datastructures import FormData, UploadFile

from ringwatch.api.bodies import limited
from ringwatch.api.deps import Anyone, Cursor, Ingester, Limit, Service, Wait
from ringwatch.domain.errors import UsageError
from ringwatch.domain.paging import Page
from ringwatch.ingest import imports, limits, saved, uploads
from ringwatch.ingest.imports import Import
from ringwatch.ingest.mapping import Mapping, mapping_of
from ringwatch.ingest.preview import Preview
from ringwatch.ingest.readers import naming
from ringwatch.ingest.staging import new_id
from ringwatch.settings import Settings

router = APIRouter(prefix="/v1/imports", tags=["imports"])

_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {
        "file": {"type": "string", "format": "binary"},
        "mapping": {
            "type": "string",
            "description": "A mapping as JSON, or the name of a saved one.",
            "examples": ['{"map": {"sender": "Buyer", "receiver": "Shop"}, "set": {"currency": "EUR"}}'],
        },
    },
}
_BODY: dict[str, Any] = {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FORM}}}}


@dataclass(frozen=True)
class _Upload:
    file: IO[bytes]
    name: str
    mapping: Mapping


async def _upload(request: Request, service: Service, _: Ingester) -> _Upload:
    """FastAPI would take in a declared form before it checks the key. Whoever gets the file closes it."""
    form = await limited(request, limits.UPLOAD_BYTES).form(max_files=2, max_fields=10)
    try:
        file = form.get("file")
        if not isinstance(file, UploadFile) or sorted(key for key, _ in form.multi_items()) not in (
            ["file"],
            ["file", "mapping"],
        ):
            raise UsageError("send multipart/form-data with one part `file` and, where it needs one, a part `mapping`")
        return _Upload(file.file, (file.filename or "upload")[-200:], await _mapping(form, service.settings))
    except BaseException:
        await form.close()
        raise


async def _mapping(form: FormData, settings: Settings) -> Mapping:
    given = form.get("mapping") or ""
    text = (given if isinstance(given, str) else (await given.read(limits.MIB)).decode("utf-8-sig", "replace")).strip()
    if text and not text.startswith(("{", "[")):
        return saved.get(settings, text)
    with naming("mapping"):
        return mapping_of(text or "{}")


Upload = Annotated[_Upload, Depends(_upload)]
Strict = Annotated[bool, Query(description="Load nothing if any row would be rejected.")]


@router.post(
    "",
    status_code=202,
    responses={200: {"model": Import, "description": "With `wait`: the ended import."}},
    openapi_extra=_BODY,
)
def start_import(
    response: Response, service: Service, caller: Ingester, upload: Upload, wait: Wait = False, strict: Strict = False
) -> Import:
    """Load a file, in any format that `ringwatch load` reads. Poll the import until its `status` is not `running`."""
    record = Import(id=new_id(), file=upload.name, by=caller.name)
    work = partial(uploads.load, service.graph, record, upload.file, upload.mapping, strict=strict)
    response.headers["Location"] = f"{router.prefix}/{record.id}"
    if wait:
        work()
        response.status_code = 200
        return record
    imports.save(service.graph, record)
    accepted = record.model_copy()
    uploads.in_background(work)
    return accepted


@router.post("/preview", openapi_extra=_BODY)
async def preview_import(service: Service, upload: Upload) -> Preview:
    """Show what is detected in a file and how its first rows read, as `ringwatch check` does. Nothing is stored."""
    return await run_in_threadpool(uploads.look, service.graph, upload.file, upload.name, upload.mapping)


@router.get("")
def list_imports(service: Service, _: Anyone, limit: Limit = 50, cursor: Cursor = None) -> Page[Import]:
    """Imports, newest first. `errors` is empty here: fetch one import for them."""
    return imports.page(service.graph, limit=limit, cursor=cursor)


@router.get("/{id}")
def get_import(id: str, service: Service, _: Anyone) -> Import:
    """One import. While it runs, its counts rise towards `read`."""
    return imports.get(service.graph, id)


@router.get("/{id}/rejects", response_class=StreamingResponse, responses={200: {"content": {"text/csv": {}}}})
def get_rejects(id: str, service: Service, _: Anyone) -> StreamingResponse:
    """The rejected rows, as CSV to correct and upload with no mapping."""
    rows = imports.rejects(service.graph, id)
    headers = {"Content-Disposition": f'attachment; filename="rejects-{id}.csv"'}
    return StreamingResponse(rows, media_type="text/csv", headers=headers)
