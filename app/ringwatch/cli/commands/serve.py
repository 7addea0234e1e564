import click

from ringwatch.access import keys
from ringwatch.cli import serving
from ringwatch.cli.connect import connect
from ringwatch.cli.output import remark, say
from ringwatch.settings import Settings, read
from ringwatch.sweeps.context import Context


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=click.IntRange(0, 65535), default=serving.USUAL_PORT, show_default=True)
@click.option("--workers", type=click.IntRange(1, 64), default=1, show_default=True, help="Service processes.")
def command(host: str, port: int, workers: int) -> None:
    """Serve the HTTP API and run the schedules, until Ctrl-C."""
    settings = read(Settings)
    with serving.listen(host, port) as listener, connect(settings, stop_after=True) as graph:
        context = Context.of(settings, graph)
        if key := keys.first_key(graph, settings):
            say(f"Admin key, shown this once: {key}")
        remark(f"Serving at {serving.address(listener)}")
        serving.serve(context, listener, workers=workers)
