"""The headings that people write for each role, as patterns over lower-case letters and digits.

A ``GUESS`` counts only where no column has a proper heading for the role. A ``RULE`` is sought in a heading's words.
"""

_SPAN = "(time|delivery|service|arrival)?window|tw|time|slot|delivery|deliver|available|visit"
_MOST = "(max(imum)?|longest)"
_STOPS = "(stop|stopp|drop|visit|call|customer|deliverie|task|job|street)s"
_READY = (
    "ready(time|at|from)?|earliest(time|arrival|start|delivery)?|open(s|ing)?(time|at|from)?|notbefore",
    f"({_SPAN})(start|starts|begin|open|opens|from|early|earliest|after|min)(time)?|fromtime|starttime",
    "fruhestens|zeitfenster(von|start|beginn)|debut|desde",
)
_DUE = (
    "due(date|time|by|at)?|latest(time|arrival|start|delivery)?|clos(e|es|ing)(time|at)?|deadline|notafter",
    f"({_SPAN}|open)(end|ends|close|closes|to|until|till|late|latest|before|by|max)(time)?|totime|endtime",
    "spatestens|zeitfenster(bis|ende)|fin|hasta",
)
_WINDOW = (
    "(time|delivery|service|arrival){0,2}(window|slot)s?|tw|(opening|open|business|delivery|receiving)hours",
    "openingtimes|zeitfenster|offnungszeiten|tijdvenster|creneau|horario",
)
LOAD = (
    "(total|gross|order|net)?(weight|volume|vol|mass)|kgs?|kilos?|tonnes?|tons?|lbs|m3|cbm|litres|liters|gallons|ldm"
    "|(n|no|num|number)?(of)?(pallet|crate|boxe?|parcel|package|carton|case|item|unit|piece|bag|bin|container|keg|tote"
    "|(roll)?cage|bottle|passenger|seat|meal|order|tray|drum|sack)s(count)?|(pallet|box|parcel|package|item)(count)?"
    "|pcs|colli|amount|size|gewicht|volumen|paletten|kisten|pakete|poids|palettes|colis|peso|palets|cajas"
)

CUSTOMER_HEADINGS = {
    "name": ("name", "customername", "customer", "client", "site", "stop", "id", "customerid", "custno", "node"),
    "x": ("x|xcoord|xcoordinate|easting|(coord|pos)x|xpos",),
    "y": ("y|ycoord|ycoordinate|northing|(coord|pos)y|ypos",),
    "longitude": ("(gps|geo|stop|customer)?(longitude|lon|lng|long)|langengrad|longitud|lengtegraad|xlon(g|gitude)?",),
    "latitude": ("(gps|geo|stop|customer)?(latitude|lat)|breitengrad|latitud|breedtegraad|ylat(itude)?",),
    "position": (),
    "demand": ("demand|quantity|qty|load",),
    "ready": _READY,
    "due": _DUE,
    "window": _WINDOW,
    "service": (
        "(service|svc)(time|duration)?|(unload(ing)?|dwell|handling|stop|visit|drop|onsite)(time|duration)",
        "unload(ing)?|dwell|(time|minutes)(onsite|atstop|perstop)|servicezeit|standzeit|entladezeit",
    ),
    "prize": ("prizes?|(skip|drop|unserved|omission)?penalty|(skip|drop|unserved|outsourc(e|ing))cost",),
    "vehicles": ("vehicles|(allowed|permitted|compatible)(vehicle|truck|kind)s?(types?)?|vehicle(types|sallowed)",),
    "type": (),
}
PROPER_NAME = "(client|site|stop|store|shop|location|place|company|account)name|kunde|klant|naam|nom|nombre|cliente"
CUSTOMER_GUESSES = {
    "name": (
        PROPER_NAME,
        "company|store|shop|place|label|recipient|consignee|destination|city|town|point",
        "(stop|site|store|client|location|node|order|job|customer)(id|no|nr|number)|order|job|ref(erence)?",
        "address",
    ),
    "position": (
        "location|position|(gps|geo)?coord(inate)?s?|gps|geometry|wkt|koordinaten",
        "lat(itude)?(lon|lng|long|longitude)|(lon|lng|long|longitude)lat(itude)?|xy",
    ),
    "demand": (
        "demands?e?|deliver(y|ies)|(order|delivery)(quantity|qty|size|amount)",
        "menge|bedarf|quantite|cantidad|demanda|aantal",
        rf"(demand|load|qty|quantity)?({LOAD})(demand)?|(demand|load)\d",
    ),
    "ready": ("from|start|begin|after|early|von|ab|van",),
    "due": ("to|end|until|till|before|by|late|bis|tot",),
    "window": ("hours|(delivery|visit|arrival)?times?|when",),
    "service": ("duration|minutes|mins?|stay|dauer",),
    "vehicles": ("(vehicle|truck)(type|kind)?|trucks",),
    "required": ("required|mandatory",),
    "type": ("(stop|site|location|node|row)?(type|kind|role)|category|typ",),
    "depot": ("(is|home|assigned)?depot",),
    "date": ("(delivery|visit|service)?(date|day)|datum",),
}
CUSTOMER_RULES = {
    "a pickup": r"pick ?up|\b(collect|collections?|returns|abholung)\b",
    "a backhaul": r"backhaul",
    "a release time": r"release",
    "reloading": r"reload",
    "a group of which one is served": r"^(client |exclusive |mutually exclusive )?groups?$",
    "a limit on a vehicle's size (list the kinds that fit in a column 'vehicles')": (
        r"\bmax(imum)? (vehicle|truck)|(vehicle|truck) (size|limit|restriction)"
    ),
    "an order of stops": r"preced|predecessor|successor",
    "a skill (list the kinds that have it in a column 'vehicles')": r"skill",
    "a second time window": r"^(tw|window|time window|ready|due|open|close|start|end|from|to)[a-z ]*2\b|second window",
}

PLATE = (
    "(number|licen[cs]e)?plate(no|number)?|(vehicle)?reg(istration)?(no|number)?|(kfz|amtliches)?kennzeichen|kenteken"
    "|immatriculation|matricula|targa|placa|vin"
)
VEHICLE_NUMBER = "(vehicle|truck|van|fleet|fahrzeug|lkw|wagen)(id|no|nr|number|nummer)"
DRIVER = "(driver|fahrer|chauffeur|conductor|conducteur|autista|motorista|kierowca)(name)?"
CLASS = "(vehicle|truck|van)?(type|kind|class|model)"
FLEET_HEADINGS = {
    "name": ("name", PLATE, "(vehicle|truck|van)(name)?|fahrzeug", CLASS, "(vehicle|truck)?id"),
    "count": (
        "count|howmany|anzahl(fahrzeuge)?|aantal(voertuigen)?|antall?|liczba|pocet|fleetsize",
        "(num|number|no|n)(of)?(available|vehicles|trucks)|vehiclecount|vehiclesavailable",
    ),
    "capacity": (
        "(vehicle|load|max)?capacity|cap|kapazitat|capacite|capacidad|capaciteit",
        f"{_MOST}?payload|maxload|nutzlast",
    ),
    "depot": ("(start|home|from)?depot(name|id)?|(start|home)(location|place|base)|base|home|warehouse|startsat",),
    "end": (
        "end|(end|to|return|final)(depot|location|place)|returnsto|endsat|destination",
        "returns?todepot|roundtrip",
    ),
    "fixed_cost": (
        "(vehicle)?fixed(costs?)?|fix(costs?|kosten)",
        "costper(vehicle|day|route)|(daily|day|hire)(cost|rate)",
    ),
    "distance_cost": (
        "(unit)?distancecosts?|variablecosts?|(costs?|price|rate|eur|usd|gbp)?per(km|mile|distance|unit)",
        "(cost|eur|usd|gbp|kosten(pro)?)(km|mile)|kmcost",
    ),
    "max_distance": (
        f"{_MOST}(route)?(distance|dist|length|km|miles)|distancelimit|(battery|driving|max)?range|reichweite|autonom(ie|ia)|actieradius",
    ),
    "max_duration": (
        f"{_MOST}(route|shift|working)?(duration|time|hours|minutes|shift)",
        "shift(duration|length)|durationlimit",
    ),
    "max_stops": (
        f"{_MOST}(n|no|num|number)?(of)?{_STOPS}(per(route|vehicle|day|shift|tour))?",
        f"{_STOPS}(per(route|vehicle|day|shift|tour)|max|maximum|limit)|(stop|drop|visit|task|job)limit",
    ),
    "ready": ("shift(start|begin|from)|(earliest)?departure", *_READY),
    "due": ("shift(end|to)|(latest)?return|backby", *_DUE),
    "window": ("shift|(working|work|shift)(hours|times?)", *_WINDOW),
}
FLEET_GUESSES = {
    "capacity": (f"({_MOST}|cap(acity)?)?({LOAD})(cap(acity)?|max|limit|spaces|places)?", "capacity.+|.+capacity"),
    "name": (f"lorry|lkw|camion|vehicule|vehiculo|veicolo|veiculo|voertuig|{VEHICLE_NUMBER}",),
    "count": ("number|available|quantity|qty|cantidad|quantidade|quantita|quantite",),
    "depot": ("start|from|origin",),
    "end": ("to",),
}
FLEET_RULES = {
    "a cost of time": r"(cost|price|rate|eur|usd|wage).*\b(h|hour|min|minute|time|duration)|hourly|overtime",
    "a speed for each kind": r"speed|\bkm h\b|\bmph\b|profile",
    "a break": r"\b(breaks?|rest|lunch|pause)\b",
    "reloading": r"reload|\btrips?\b",
    "a skill": r"skill",
    "a flag for open routes (write none in a column 'end')": r"\bopen\b|one way",
    "a second count of vehicles": r"availab",
    "a rule for vehicles": r"cost|price|\b(rate|max|maximum|min|minimum|limit|least|most)\b|time|hour|shift|duration",
}
