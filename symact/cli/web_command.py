"""`symact web`."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from symact.cli.output import say
from symact.errors import SymactError
from symact.web.building import build


class Files(SimpleHTTPRequestHandler):
    # A browser runs a module only with the right type, which Windows may have set otherwise.
    extensions_map = {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
    }

    def log_message(self, *arguments: Any) -> None:
        pass


def server_for(folder: Path, port: int) -> ThreadingHTTPServer:
    return ThreadingHTTPServer(("127.0.0.1", port), partial(Files, directory=str(folder)))


@click.command("web")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), default="symact-web")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
@click.option("--build-only", is_flag=True, help="Write the files, and do not serve them.")
def run(folder: Path, port: int, build_only: bool) -> None:
    """Build the page that runs symact in a browser, and serve it to this computer alone.

    The build needs Node.js, and fetches Pyodide and KaTeX with npm. FOLDER then holds static
    files, which any web server can publish.
    """
    try:
        say(f"building the page in {folder}")
        build(folder, import_module("symact").__all__)
        if not build_only:
            with server_for(folder, port) as server:
                say(f"open http://127.0.0.1:{server.server_port}/ and stop with Ctrl+C")
                server.serve_forever()
    except OSError as error:
        raise SymactError(f"{error.filename or f'port {port}'}: {error.strerror}") from None
