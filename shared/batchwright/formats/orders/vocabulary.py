"""What ERP exports call their columns, in English and German."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from batchwright.formats.tables.qualifiers import standard


class Meaning(NamedTuple):
    """A role that a heading may give its column."""

    role: str
    rank: int  # of two headings for one role, the lower is preferred


ID = "{,no,code,id,reference}"
# For each role, a line a rank. Braces list alternatives. Word order and spaces do not matter.
HEADINGS = {
    "name": (
        f"{{sales order,sales document,so,verkaufsbeleg,vertriebsbeleg,kundenauftrag}} {ID}"
        "| sd document | vbeln | verkaufsauftrag {,no} | verk beleg | verkaufsb",
        f"order {ID} | order name | auftrag {{,no}} | auftrags {{no,referenz}} | sop {{no,order}}",
        "document {,no} | beleg {,no} | transaction no | tranid | customer order {,no}",
        "no | reference | referenz | bestellung | bestell no | vorgang {,s no}",
        "name | id",
    ),
    "line": (
        "{,order,so,sales order,document} line {,no,id} | {position,pos,zeile} {,no} | posnr"
        "| positions no | zeilen no | auftragsposition | {sales document,sales order,order} item"
        "| item sd | line item no | line sequence no",
    ),
    "schedule_line": ("schedule line {,no} | einteilung | einteilungs no | etenr | slno",),
    "material": (
        f"{{material,product,article,part,artikel,produkt}} {ID} | sku | matnr | stock code"
        "| product {variant,template} | {,product} {internal reference,default code}"
        "| {,produkt} interne referenz | teile no | sach no",
        "item {no,code,id} | {stock,ordered} item | line item sku | inventory {item,id}",
        "item | line item",
        "no | code",
        "{material,product,item,article} {name,description} | description | bezeichnung"
        "| {artikel,material,produkt} {bezeichnung,name,kurztext} | beschreibung | kurztext",
    ),
    "open": (
        "{open,outstanding,remaining,backlog,unshipped,undelivered,pending} {,order} quantity"
        "| {balance,due} quantity | {open,outstanding,remaining} delivery quantity"
        "| quantity {to deliver,to be delivered,open to ship,remaining to ship,not shipped}"
        "| quantity not {,yet} delivered | open quantity to deliver | deliver remainder"
        "| delivery remainder"
        "| offene {menge,auftragsmenge,liefermenge} | {,noch} zu liefernde menge | menge offen"
        "| rest {menge,auftragsmenge,liefermenge} | {rueckstands,fehl} menge | ausstehende menge",
        "open | outstanding | remaining | backlog | offen | rest | rueckstand | to deliver"
        "| balance | still open | noch offen | unfulfilled | unshipped | undelivered"
        "| {,noch} zu liefern | still to be delivered | open to deliver | te leveren"
        "| open {line,release}",
    ),
    "amount": (
        "{,order,ordered,sales,line,requested,required,total,product,product uom} quantity"
        "| line item quantity"
        "| {schedule,scheduled,cumulative order} quantity | quantity in transaction units | kwmeng"
        "| {,auftrags,bestell,bestellte,gesamt,wunsch,bedarfs} menge | anzahl | ordered | bestellt",
        "confirmed quantity | bestaetigte menge | {bestaet,bestaetg} menge",
        "quantity to ship",
    ),
    "amount_or_value": ("amount",),
    "delivered": (
        "{delivered,shipped,despatched,dispatched,fulfilled,issued} {,quantity}"
        "| quantity fulfilled received | {gelieferte,ausgelieferte,versandte} menge"
        "| {delivered,shipped} {,quantity} to date | quantity dlvd | {gel,gelief} menge"
        "| {,menge,bereits} geliefert | {already,total} {delivered,shipped} {,quantity}",
    ),
    "delivery": ("delivery quantity | liefermenge",),  # made, in some systems; to make, in others
    "cancelled": (
        "{cancelled,canceled,rejected} {,quantity} | {storno,stornierte,abgesagte} menge"
        "| storniert",
    ),
    "invoiced": ("{invoiced,billed} {,quantity} | {fakturierte,berechnete} menge | fakturiert",),
    "other_quantity": (
        "{reserved,allocated,committed,available,picked,packed} quantity"
        "| quantity {on hand,in stock,to invoice,back ordered} | {stock,minimum,returned} quantity"
        "| {reservierte,verfuegbare,lager,mindest} menge",
    ),
    "pack": (
        "{pack,package,packaging,container} size | quantity per {unit,uom,pack,package}"
        "| {gebinde,packungs} groesse | menge pro einheit | inhalt | {conversion,uom} factor"
        "| umrechnungsfaktor",
    ),
    "uom": (
        "{sales,selling,order,quantity} {unit,uom} | order quantity uom | su | vme | vrkme"
        "| verkaufs {einheit,me}"
        "| verkaufsmengeneinheit",
        "{,product} uom {,code,id} | um | u m | unit | units | me | einheit | einh | mengeneinheit"
        "| masseinheit | einheiten code | eh | mengeneinh",
    ),
    "base_uom": (
        "{base,stock,inventory} {unit,uom} | bun | bme | meins | basis {einheit,mengeneinheit,me}"
        "| lager {einheit,mengeneinheit}",
    ),
    "due": (
        "due {,date,date time,at} | deadline | faellig {,am,keit,keitsdatum}",
        "due time",
        "confirmed {ship,shipping} date | material availability date | bereitstellungsdatum",
        "{ship,shipment,shipping,despatch,dispatch,goods issue} date | versand {datum,termin}"
        "| warenausgangs datum | warenausg datum | warenausgang",
        "{planned,expected,scheduled,schedule} {ship,shipment,shipping} date"
        "| geplantes warenausg datum"
        "| geplantes warenausgangsdatum",
        "requested {ship,shipping} date | ship by {,date}",
        "delivery date {,time} | commitment date | liefer {datum,dat} | liefertermin | edatu",
        "confirmed {delivery date,date} | bestaetigter {liefertermin,termin}"
        "| bestaetigtes lieferdatum",
        "promised delivery {,date} | zugesagtes lieferdatum | zugesagter {liefertermin,termin}",
        "{planned,expected,scheduled,first} delivery date | geplantes lieferdatum",
        "requested delivery {,date} | wunsch {lieferdatum,liefertermin,termin,datum} | vdatu"
        "| gewuenschtes lieferdatum | wunschlief {dat,datum}",
        "{promised,promise} date",
        "{required,requested,request,expected,scheduled,wanted} date | requested receipt date",
        "{need,needed,required,deliver} by {,date} | due {on,by} | termin | bedarfs {datum,termin}",
    ),
    "due_time": (
        "{due,delivery,ship,shipment,shipping,loading,goods issue} time"
        "| {liefer,versand,lade} {zeit,uhrzeit}",
        "time | time of day | uhrzeit | zeit",
    ),
    "zone": ("{,time} zone | tz | zeitzone",),
    "earliest": (
        "earliest {,date,ship date,delivery,delivery date} | not before | fruehestens"
        "| fruehester {termin,liefertermin} | fruehestes lieferdatum",
    ),
    "other_date": (
        "{order,ordered,document,created,creation,entry,posting,invoice,billing,pricing} {date,on}"
        "| {changed,modified,last modified,last updated,po,transaction,expiry,expiration} {date,on}"
        "| created {,at} | create date | {auftrags,beleg,bestell,buchungs,erfassungs} datum"
        "| {angelegt,erstellt,erfasst,geaendert} am | {rechnungs,erstellungs,preis} datum",
    ),
    "price": (
        "price",
        "{unit,line item} price | price per unit | {einzel,stueck} preis | preis | e preis"
        "| unit rate",
        "net {,unit} price | netto preis | netpr | preis netto",
        "{sales,selling,unit selling,unit sales} price | {verkaufs,vk} preis | {,item} rate",
    ),
    "price_per": (
        "per | {price,pricing} {unit,basis} | price {quantity,per,per code} | pe | preiseinheit"
        "| pro | je | preisbasis",
    ),
    "price_uom": (
        "{condition,price,pricing} uom | condition unit | kmein | {preis,konditions} mengeneinheit",
    ),
    "discount": (
        "{,line} {discount,disc} {%,percent,percentage} | {,zeilen,positions} rabatt {%,prozent}",
        "{,line} {discount,disc} {,rate} | {,zeilen,positions} rabatt",
    ),
    "value": (
        "{net,line,total,order,sales,gross,open,outstanding,extended} {amount,value} | value"
        "| {total,extended,line} price | {,line} total | subtotal | price {subtotal,total}"
        "| {,netto,gesamt,zeilen} {betrag,wert} | gesamtpreis | zwischensumme | netwr | summe",
    ),
    "currency": ("{,document} currency {,code} | curr | crcy | waehrung {,s code} | waehrg",),
    "late_cost": ("late cost | lateness cost | {late,lateness} penalty | verzugskosten",),
    "short_cost": ("{short,shortage} {cost,penalty} | fehlmengenkosten",),
    "priority": (
        "{,order} priority | prioritaet | prio | priority weight",
        "{delivery,shipment,shipping} priority {,code} | lieferprioritaet | lprio | dprio"
        "| priority {code,rank,level,class} | urgency | dringlichkeit",
    ),
    "complete": (
        "{ship,deliver} complete | complete {delivery,shipment} | complete | shipping advice"
        "| no partial {delivery,deliveries,shipment,shipments} | komplettlieferung | autlf"
        "| versandanweisung | prevent partial delivery",
    ),
    "partial": (
        "allow partial {,delivery,deliveries,shipment,shipments} | teillieferung {erlaubt,moeglich}"
        "| partial {delivery,deliveries,shipment,shipments} allowed",
    ),
    "status": (
        "{,order,line,item,overall,delivery,overall delivery,document,rejection} status | state"
        "| {auftrags,liefer,gesamt,positions} status | {document,sales document,transaction} type"
        "| {,order} type | {beleg,auftrags,verkaufsbeleg} art | saty"
        "| {,line item} {fulfillment,fulfilment,shipping,shipment} status | {,flow} status code",
    ),
    "block": (
        "{delivery,credit} {block,hold} | on hold | hold | blocked | liefersperre | gesperrt",
    ),
    "rejection": (
        "reason for rejection | rejection reason | absagegrund | abgru"
        "| {cancelled,canceled} {at,on} | storniert am",
    ),
    "finished": (
        "closed | cancelled | canceled | {completely,fully} {shipped,delivered} | delivery complete"
        "| complete | delivery completed | storniert | erledigt | {komplett,vollstaendig} geliefert"
        "| void {,line} | deleted | deletion {flag,indicator} | geloescht | loeschkennzeichen"
        "| {return,returns} {,item} | retoure | retourenposition",
    ),
}
# fmt: off
ABBREVIATIONS = {
    "#": "no", "num": "no", "ref": "reference", "doc": "document", "deliv": "delivery",
    "dlv": "delivery", "del": "delivery", "req": "requested", "reqd": "required", "ord": "order",
    "mat": "material", "art": "article", "dt": "date", "desc": "description", "quant": "quantity",
    "mge": "menge", "conf": "confirmed", "rem": "remaining", "amt": "amount", "gi": "goods issue",
}
# fmt: on


def keys(words: Sequence[str]) -> tuple[str, str]:
    """The heading as one word, and with its words in alphabetical order."""
    full = [ABBREVIATIONS.get(word, word) for word in words if word != "/"]
    return standard("".join(full)), " ".join(sorted(map(standard, full)))


def expanded(pattern: str) -> Iterator[str]:
    if (braces := re.search(r"\{(.*?)\}", pattern)) is None:
        yield pattern
        return
    for choice in braces[1].split(","):
        yield from expanded(pattern[: braces.start()] + choice + pattern[braces.end() :])


def build_index() -> dict[str, list[Meaning]]:
    index: dict[str, list[Meaning]] = {}
    for role, ranks in HEADINGS.items():
        for rank, line in enumerate(ranks):
            for words in (h.split() for pattern in line.split("|") for h in expanded(pattern)):
                for key in {"".join(words), *keys(words)}:
                    index.setdefault(key, []).append(Meaning(role, rank))
    return index


INDEX = build_index()


def meanings(words: Sequence[str]) -> list[Meaning]:
    """What a heading of just these words may stand for. "No." has more than one meaning."""
    return next((INDEX[key] for key in keys(words) if key in INDEX), [])
