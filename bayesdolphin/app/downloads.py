"""What she can take away: the inputs at any time, and the documents of a result."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from bayesdolphin.app.drafting.opening import bundle
from bayesdolphin.app.form.workspace import Workspace
from bayesdolphin.app.runner import Runner, drawn
from bayesdolphin.report.assessment.page import assessment_page
from bayesdolphin.results.storage import Stored
from bayesdolphin.workflows import exporting

_OF_A_RESULT: Mapping[str, Callable[[Stored], bytes]] = {
    "html": lambda stored: assessment_page(stored).encode(),
    "docx": exporting.advice_document,
    "xlsx": exporting.tables_workbook,
}


@dataclass(frozen=True)
class Downloads:
    workspace: Workspace
    runner: Runner

    async def respond(self, request: Request) -> Response:
        kind, view, whole = request.path_params["kind"], self.workspace.view, self.runner.whole
        if view and kind == "zip":
            content = bundle(view.draft, view.store)
        elif view and whole and whole.stored and kind in _OF_A_RESULT:
            content = await drawn(_OF_A_RESULT[kind], whole.stored)
        else:
            return PlainTextResponse("There is nothing of that kind to download yet.", 404)
        stock = re.sub(r"\W+", "_", str(view.draft.document.get("name", ""))).strip("_")[:60]
        name = quote(f"{stock or Path(view.draft.file_name).stem}.{kind}")
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
        return Response(content, headers=headers, media_type="application/octet-stream")
