"""The designer's web server: the page's files, one socket to each page, dropped drawings and the output folder."""

import asyncio
import json
import mimetypes
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import aclosing, suppress
from pathlib import Path

from aiohttp import WSMsgType, web
from watchfiles import awatch

from kshd_cad._errors import DesignError, KshdError
from kshd_cad.designer.document import Document
from kshd_cad.designer.guard import LOOPBACK, add_headers, guard
from kshd_cad.designer.jobs import Message, end_all_processes
from kshd_cad.designer.session import Session
from kshd_cad.inputs.design import inline_toml
from kshd_cad.inputs.drawing.file import MOST_BYTES

_PAGE = Path(__file__).with_name("page")
_VIEWER = _PAGE.parents[1] / "output/viewer.js"
_SESSION = web.AppKey("session", Session)
_LONGEST_WAIT = 250  # milliseconds for a busy folder to fall quiet, before the design's files are read


def edit(source: str, port: int, opens_browser: bool, tell: Callable[[str], None]) -> None:
    """Serve the page for a design until Ctrl-C. Port 0 stands for any free one."""
    session, token = Session(Document.open(source)), secrets.token_urlsafe(16)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise DesignError("--port", f"{port} cannot be used: {reason}; leave it out to take a free one") from None
    address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/{token}/"
    try:
        with listener, suppress(KeyboardInterrupt):
            tell(f"The designer is at {address}")
            tell("Press Ctrl-C to stop it.")
            if opens_browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            asyncio.run(_serve(session, listener, token))
    finally:
        session.close()
        end_all_processes()
        for document in session.documents:
            if document.edits:
                tell(f"These edits to {document.path.name} were not saved:")
            for key, value in document.edits.items():
                tell(f"  {key} is left out" if value is None else f"  {key} = {inline_toml(value)}")


async def _serve(session: Session, listener: socket.socket, token: str) -> None:
    session.update()
    mimetypes.add_type("text/javascript", ".js")  # some systems say otherwise, and a browser then refuses the modules
    app = web.Application(middlewares=[guard(listener.getsockname()[1], token)], client_max_size=MOST_BYTES + 1)
    app[_SESSION] = session
    app.on_response_prepare.append(add_headers)
    app.router.add_get(f"/{token}", _add_slash)
    app.router.add_get(f"/{token}/socket", _socket)
    app.router.add_post(f"/{token}/drawing", _drawing)
    app.router.add_get(f"/{token}/output/{{name:.+}}", _output_file)
    app.router.add_get(f"/{token}/{{name:[^/]*}}", _page_file)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        while True:
            session.update()
            await _next_change(session)
    finally:
        await runner.cleanup()


async def _next_change(session: Session) -> None:
    """Wait until something changes in a folder of the design's files, or until those folders are others.

    Folders are watched and not files, as editors save by renaming. The watch is begun anew after each change, as a
    folder too may have been replaced.
    """
    session.has_moved.clear()
    asyncio.get_running_loop().call_soon(session.update)  # it runs once the watch is set, so that nothing slips between
    changes = awatch(
        *session.folders,
        watch_filter=None,
        debounce=_LONGEST_WAIT,
        stop_event=session.has_moved,
        recursive=False,
        ignore_permission_denied=True,
    )
    try:
        async with aclosing(changes):
            await anext(changes, None)
    except* (OSError, RuntimeError, UnicodeError):  # a folder has gone, no watch is free, or a name is not UTF-8
        await asyncio.sleep(_LONGEST_WAIT / 1000)


async def _add_slash(request: web.Request) -> web.StreamResponse:
    raise web.HTTPFound(f"{request.path}/")


async def _page_file(request: web.Request) -> web.StreamResponse:
    name = request.match_info["name"] or "index.html"
    path = _VIEWER if name == _VIEWER.name else _file_in(_PAGE, name)
    return web.Response(body=path.read_bytes(), content_type=mimetypes.guess_type(path)[0], charset="utf-8")


async def _output_file(request: web.Request) -> web.StreamResponse:
    return web.FileResponse(_file_in(request.app[_SESSION].output, request.match_info["name"]))


def _file_in(folder: Path | None, name: str) -> Path:
    """The named file, if it truly lies in the folder once all links are followed."""
    with suppress(OSError, ValueError):
        if folder and (path := (folder / name).resolve()).is_relative_to(folder.resolve()) and path.is_file():
            return path
    raise web.HTTPNotFound


async def _drawing(request: web.Request) -> web.StreamResponse:
    try:
        request.app[_SESSION].drop(request.query.get("name", ""), await request.read())
    except web.HTTPRequestEntityTooLarge:
        return web.Response(status=413, text=f"The drawing is larger than the limit of {MOST_BYTES // 10**6} MB.")
    except KshdError as error:
        return web.Response(status=400, text=str(error))
    return web.Response()


async def _socket(request: web.Request) -> web.StreamResponse:
    """Answers each request with a reply, which follows the state that the request led to."""
    session, page = request.app[_SESSION], web.WebSocketResponse(compress=False, timeout=0.1)
    await page.prepare(request)
    news, replies = asyncio.Event(), list[Message]()
    session.listeners.add(news)
    news.set()
    sender = asyncio.create_task(_keep_told(page, session, news, replies))
    try:
        async for message in page:
            if message.type == WSMsgType.TEXT:
                replies.append({"type": "reply", "error": _error_of(session, message.data)})
                news.set()
    finally:
        session.listeners.discard(news)
        sender.cancel()
    return page


def _error_of(session: Session, text: str) -> str:
    """Carries out a request, and returns why it failed, or ""."""
    try:
        session.handle(dict(json.loads(text)))
    except (KshdError, ValueError, TypeError) as error:
        return str(error)
    return ""


async def _keep_told(
    page: web.WebSocketResponse, session: Session, news: asyncio.Event, replies: list[Message]
) -> None:
    """Sends what this page has not seen, as one list. A slow page skips the results that are already replaced."""
    sent: dict[str, Message] = {}
    with suppress(ConnectionError):
        while await news.wait():
            news.clear()
            fresh = [message for name, message in session.latest.items() if sent.get(name) is not message] + replies
            sent = dict(session.latest)
            replies.clear()
            await page.send_json(fresh)
