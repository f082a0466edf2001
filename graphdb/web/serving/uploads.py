"""A posted form, which may hold a file."""

import base64
import io
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from graphdb.errors import InputError

MEGABYTES = 10


class Form(NamedTuple):
    fields: dict[str, str]
    file_name: str | None = None
    content: bytes = b""

    @property
    def kept(self) -> dict[str, str]:
        """Hidden fields that send the file again, since a page cannot fill in a file's field. They must fit too."""
        if not self.file_name or len(self.content) > MEGABYTES << 19:
            return {}
        return {"kept_name": self.file_name, "kept": base64.b64encode(self.content).decode()}


async def posted(request: Any) -> Form:
    body, size = io.BytesIO(), 0
    while True:
        message = await request.receive()
        size += len(chunk := message.get("body", b""))
        # The rest is read and dropped, since a browser that is cut off shows no reply.
        if size <= MEGABYTES << 20:
            body.write(chunk)
        if not message.get("more_body"):
            break
    if size > MEGABYTES << 20:
        raise InputError(f"the site takes up to {MEGABYTES} MB; `graphdb lookup FILE` takes any size")
    kind = request.headers.get("content-type", "")
    try:
        if kind.startswith("multipart/"):
            return _multipart(kind, body)
        return Form(dict(parse_qsl(body.getvalue().decode(errors="replace"), True, max_num_fields=20)))
    except ValueError:
        raise InputError("the form arrived damaged; send it again") from None


def _multipart(kind: str, body: io.BytesIO) -> Form:
    from python_multipart import parse_form

    fields: list[Any] = []
    files: list[Any] = []
    body.seek(0)
    parse_form({"Content-Type": kind.encode("latin-1")}, body, fields.append, files.append)
    form = Form({field.field_name.decode(): (field.value or b"").decode(errors="replace") for field in fields})
    for file in files:
        file.file_object.seek(0)
        if file.file_name:
            form = form._replace(file_name=file.file_name.decode(errors="replace"), content=file.file_object.read())
        file.close()
    if not form.file_name and not form.fields.get("graph") and form.fields.get("kept_name"):
        return Form(form.fields, form.fields["kept_name"], base64.b64decode(form.fields.get("kept", "")))
    return form
