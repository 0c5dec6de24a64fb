"""Words in several languages by which a column without a role is judged, in lower case and without accents.

The patterns for headings are sought in a heading's words, with blanks between them. The others match a whole word or
a whole cell, without blanks.
"""

import re

# Headings.

REMARK = re.compile(
    r"\b(notes?|notiz\w*|notas?|noter|remar\w+|comm?ent\w*|[ck]omm?ent\w*|memo|info\w*|instru\w+|descri\w+|details?|text"
    r"|message|hinweis\w*|beschreibung|omschrijving|observa\w+|osserva\w+|obs|uwagi|poznamk\w+|huom\w*|примечани\w+"
    r"|комментари\w+)\b|merkung|merking|merknad|bemærkning|anmarkning|hinweis|備考|备注"
)
DESCRIPTION = re.compile(
    r"\b(tel|tele[fp]\w+|\w*phone|mobil[e]?|handy\w*|gsm|movil|cell|cellulare|celular|fax|e ?mail|mail|courriel|correo"
    r"|[ck]onta[ck]t\w*|ansprechpartner|url|website|\w*add?ress?e?|addr|street|strasse|straat|rue|calle|direccion"
    r"|indirizzo|endereco|morada|ulica|house|hausn\w+|huisn\w+|city|town|ort|stadt|ville|ciudad|cidade|citta|\w*plaats"
    r"|miasto|country|land|pays|pais|state|province|county|zip\w*|post ?code|postal|plz|status|statut|estado|stato"
    r"|colou?r|farbe|couleur|company|firma|owner|currency|year|source|author|odometer|mileage|\w*stand)\b"
)
# Whole headings that any table may have, each table with its own meaning.
GENERAL = re.compile(
    r"id|uuid|key|no|nr|n|num|numm?ero?|number|code|codigo|ref(erence)?|name|naam|nom|nome|nombre|nazwa|namn|navn|label"
    r"|bezeichnung|typ[e]?|tipo|art|soort|kind|categor(y|ie|ia)|kategorie|class|model|size|index|row|(unnamed|column)\d+"
)
RECORD = re.compile(
    r"\b(creat|cree|crea[dcz]|cria[dc]|ordered|placed|entered|updat|modifi|changed|edited|import|export|printed|logged"
    r"|submit|regist|added|synced|paid|invoice|erstell|angelegt|bestel|erfass|geandert|saisi|enregistr|horodat"
    r"|a[ck]?tuali|aggiorn|aangemaakt|aanmaak|gewijzigd|utworz|skapad|op+rettet|bestall|bestil|luotu|vytvor|созда)"
    r"|stamp|stempel|\beingang|auftragseingang|\border (date|time|received)|auftrags(datum|zeit)"
    r"|orderdatum|zamowienia|insert"
    r"|^(date|heure|fecha|hora|data|ora)\b.*\b(commande|pedido|ordine)|注文|作成|创建|下单"
)
# Beside a date these tell of the past too. Beside a bare time they may not, as in ``Last admission``.
PAST = re.compile(r"\b(last|previous|since|booked|confirmed|received|letzte|gebucht|dernier|ultim|laatste|checked)")
CLOCK = re.compile(r"^(uhr)?zeit|uhrzeit|\b(heure|hora|ora|orario|tijd|tid|klo|godzina|termin)\b")
VEHICLE = re.compile(r"\b(vehic|veic|truck|van\b|lorry|fahrzeug|lkw|camion|voertuig|pojazd)")
# Sizes that a vehicle must not exceed, or keep. Two stops' heights do not add up as their loads do.
NO_SUM = re.compile(r"height|hohe|hauteur|altura|altezza|hoogte|width|breite|largeur|\btemp(erat\w+)?\b|clearance")

# Words of a heading.

FILLER = re.compile(
    r"needs?|needed|requires?|required|requirements?|req|has|have|with|is|a|fitted|equipped|only|allowed|assigned|max"
    r"|maximum|limit|benotigt|braucht|erforderlich|notig|mit|hat|vorhanden|nur|requise?|necessaire|avec|requiere|con"
    r"|necesita|nodig|vereist|met"
)
# What stands before the number of a vehicle type, as in ``Class 1``.
CLASS_WORD = re.compile(r"type?|tipo|kind|class|classe?|klasse|cat|category|size|model|group|level|euro|[tkcln]")

# Cells.

YES = ("sim", "tak", "ano", "kylla", "vrai", "waar", "j", "да", "required", "needed")
PICKUP = re.compile(
    r"pick(up|ups)|backhaul|abhol(ung|en)|ruckholung|ophalen|afhalen|ophaling|enlevement|ramass(e|age)|collecte|recogida"
    r"|recoger|recoleccion|ritiro|coleta|recolha|odbior|(upp)?hamtning|afhentning|henting|nouto|vyzvednuti|забор|集荷|取货"
)
PERHAPS_PICKUP = re.compile(
    r"p|pu|c|abh|pick|col+|collect(ion)?|returns?|retoure?|rucknahme|reprise|devolucion|reso|(be)?laden|load(ing)?"
    r"|chargement|carga|carico|inbound|both"
)
DELIVERY = re.compile(
    r"d|do|del|lief|drop(off)?|deliver(y|ies)?|linehaul|(an|aus)?liefer(ung|n)|zustell(ung|en)|(af)?lever(en|ing|ans)"
    r"|bezorg(en|ing)|livraison|entregar?|reparto|consegna|dostawa|toimitus|doruceni|доставка|配達|送货|entladen|lossen"
    r"|brengen|unload(ing)?|dechargement|descarga|scarico|outbound"
)
DAYTIME = re.compile(
    r"am|pm|morning|afternoon|evening|(vor|nach)?mittags?|morgens|abends|matin|apresmidi|soir|manana|tarde|manha"
    r"|mattina|pomeriggio|ochtend|middag|avond"
)
