"""Starting and stopping the server."""

import contextlib
import secrets
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import uvicorn
from starlette.routing import Route, Router

from bayesdolphin.app.downloads import Downloads
from bayesdolphin.app.drafting.kept_drafts import KeptDrafts, usual_home
from bayesdolphin.app.drafting.table_store import LARGEST_TABLE
from bayesdolphin.app.form.workspace import Workspace
from bayesdolphin.app.guard import Guard
from bayesdolphin.app.runner import Runner
from bayesdolphin.app.screen import inline_scripts, shiny_app
from bayesdolphin.basics.errors import InputError

LOOPBACK = "127.0.0.1"
_LARGEST_MESSAGE = 2_000_000


def serve(
    file: Path | None,
    port: int,
    announce: Callable[[str], None],
    tell: Callable[[str], None] = print,
) -> None:
    """Until Ctrl-C. A `port` of 0 takes any free one.

    `announce` is given the address, and `tell` a sentence on what becomes of her work.
    """
    with _listening(port) as door, contextlib.ExitStack() as stack:
        home, fate = _home_of_drafts(stack)
        workspace = stack.enter_context(contextlib.closing(Workspace(KeptDrafts(home))))
        if file:
            workspace.open_file(file)
        runner = stack.enter_context(contextlib.closing(Runner()))
        screen = shiny_app(workspace, runner)
        download = Route("/download/{kind}", Downloads(workspace, runner).respond)
        guard = Guard(
            Router([download], redirect_slashes=False, default=screen),
            f"{LOOPBACK}:{door.getsockname()[1]}".removesuffix(":80"),
            secrets.token_urlsafe(24),
            LARGEST_TABLE,
            inline_scripts(screen),
        )
        config = uvicorn.Config(
            guard,
            interface="asgi3",
            log_config=None,
            proxy_headers=False,
            ws_max_size=_LARGEST_MESSAGE,
            timeout_graceful_shutdown=2,
        )
        with contextlib.suppress(KeyboardInterrupt):
            announce(guard.address)
            tell(fate)
            uvicorn.Server(config).run([door])


def _home_of_drafts(stack: contextlib.ExitStack) -> tuple[Path, str]:
    home = usual_home()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=home).close()
    except OSError as error:
        passing = stack.enter_context(tempfile.TemporaryDirectory(prefix="bayesdolphin-"))
        return Path(passing), (
            f"No draft can be kept in {home} ({error.strerror}). Download your inputs before you "
            "stop the app."
        )
    return home, f"Stop it with Ctrl-C. Your drafts are kept in {home}"


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Port {port} cannot be used. Leave out --port to take a free one."
        ) from error
