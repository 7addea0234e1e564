import os
import socket
import sys
import threading
import webbrowser

import click

from ringwatch.access import keys
from ringwatch.alerts import queue
from ringwatch.cli import serving
from ringwatch.cli.connect import connect
from ringwatch.cli.output import remark, say
from ringwatch.cli.sweeping import print_alert, print_sweep, sweep_with_progress
from ringwatch.domain.errors import UnavailableError
from ringwatch.settings import Settings, read
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.request import SweepRequest
from ringwatch.synthetic.scenes import stage_all
from ringwatch.web import links

HOST = "127.0.0.1"
ALERTS_PER_DETECTOR = 3


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), help="By default 8000, or any free port if that is taken.")
def command(port: int | None) -> None:
    """Load a generated marketplace, sweep it, and serve the console until Ctrl-C.

    Unless RINGWATCH_HOME is set, the demo keeps its data apart from yours. At a terminal on a desktop, it opens the
    console in your web browser.
    """
    settings = read(Settings)
    if "home" not in settings.model_fields_set:
        settings = settings.model_copy(update={"home": settings.home.with_name(f"{settings.home.name}-demo")})
    with _listen(port) as listener, connect(settings, stop_after=True) as graph:
        context = Context.of(settings, graph)
        remark("Loading generated payments ...")
        stage_all(graph)
        remark("Sweeping ...")
        print_sweep(sweep_with_progress(context, SweepRequest()))
        say()
        for detector in context.catalog.templates:
            for alert in queue.page(graph, queue.Filter(detector=detector), limit=ALERTS_PER_DETECTOR).items:
                print_alert(alert, link=False)
        address = serving.address(listener)
        # Made even where RINGWATCH_ADMIN_KEY is set: a printed link must not hand that key out.
        key = graph.writing(lambda tx: keys.create(tx, "demo", "admin"))
        _print_addresses(context, address, key)
        if _at_a_desktop():
            # A link of its own leaves the printed one usable. The browser's request waits for the service.
            link = links.issue(graph, address, key, minutes=5)
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        serving.serve(context, listener, quiet=True)


def _listen(port: int | None) -> socket.socket:
    if port is not None:
        return serving.listen(HOST, port)
    try:
        return serving.listen(HOST, serving.USUAL_PORT)
    except UnavailableError:
        return serving.listen(HOST, 0)


def _at_a_desktop() -> bool:
    """Without a display, `webbrowser` would start a text browser in this terminal."""
    display = sys.platform in ("darwin", "win32") or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return bool(display) and sys.stdout.isatty()


def _print_addresses(context: Context, address: str, key: str) -> None:
    graph, settings = context.graph, context.settings
    password = "RINGWATCH_NEO4J_PASSWORD" if settings.neo4j_uri else graph.server.password
    say()
    say(f"Console        {links.issue(graph, address, key)}   (signs you in, once)")
    say(f"API            {address}/docs   key: {key}")
    say(f"Neo4j Browser  {graph.server.browser_url}   user: {graph.server.user}   password: {password}")
    for alert in queue.page(graph, queue.Filter(detector="refund_cycle"), limit=1).items:
        say(f"One ring in it {alert.browser_url}")
    say()
    say("Serving until Ctrl-C.")
