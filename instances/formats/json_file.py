"""Names a JSON file that is no instance, which would otherwise be refused as a broken table."""

import json

from bnp.instances.errors import InputError

_AS_TABLES = "write the stops as a table, and the vehicles as another for --fleet"


def refuse_json(content: str) -> None:
    if not content.lstrip().startswith(("{", "[")):
        return
    try:
        fields = json.loads(content)
    except (ValueError, RecursionError) as error:
        if content.lstrip().startswith("{") and content[1:].lstrip("{ \n\t").startswith('"'):
            raise InputError(f"the file is JSON that is damaged or cut short ({str(error)[:100]})") from None
        return
    names = set(fields) if isinstance(fields, dict) else set()
    if "vehicles" in names and names & {"jobs", "shipments"}:
        raise InputError(f"the file is a problem in VROOM's JSON format, which is not read; {_AS_TABLES}")
    if names & {"distances", "durations", "times", "sources_to_targets", "origin_addresses"}:
        raise InputError("the file is a routing engine's matrix; give it with --matrix, beside a table of the stops")
    raise InputError(f"the file is JSON, of which only GeoJSON is read as an instance; {_AS_TABLES}")
