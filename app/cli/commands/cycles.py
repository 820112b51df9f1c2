"""headwater cycles"""

import click

from app.cli.core import json_option, naming_flags, print_json, warn

PUBLIC = ("equilibrium_adults", "stable", "min_adults", "max_adults", "period_years")


@click.command()
@click.option("--fecundity", type=float, required=True, metavar="F", help="Fry from each adult in a year.")
@click.option("--adult-mortality", type=float, required=True, metavar="D", help="Instantaneous, a year.")
@click.option("--juvenile-years", type=float, required=True, metavar="T", help="From hatching to spawning.")
@click.option(
    "--juvenile-mortality", type=float, required=True, metavar="V0", help="Without crowding, a year."
)
@click.option("--crowding", type=float, required=True, metavar="V1", help="Mortality added by each juvenile.")
@json_option
def command(as_json: bool, **inputs: float) -> None:
    """Say whether crowding among juveniles makes a stock cycle."""
    from engine.ecology.declared.cycles import describe, doubts
    from engine.ecology.delay import Stock
    from engine.ecology.stability import long_run

    with naming_flags(inputs):
        stock = Stock.read(inputs)
    cycle = long_run(stock)
    for doubt in doubts(cycle):
        warn(doubt)
    if not as_json:
        click.echo(describe(stock, cycle))
        return
    if not stock.persists:
        warn(describe(stock, cycle))
    print_json({name: getattr(cycle, name) for name in PUBLIC})
