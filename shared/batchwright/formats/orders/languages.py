"""Headings in French, Spanish, Italian, Portuguese and Dutch, put into English word by word.

Word order does not matter to the vocabulary, so "date de livraison" finds "delivery date".
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable

# Each English phrase, and the words that mean it, without their accents.
FOREIGN = {
    "": "de du des d la le l en a au del della di da do por van ht unitaire unitario",
    "no": "n numero nro",
    "code": "codigo codice cod",
    "reference": "reference referencia riferimento rif referentie",
    "order": "commande cde pedido ordine encomenda bestelling verkooporder",
    "order no": "ordernummer",
    "document": "documento",
    "line": "ligne linea riga linha regel orderregel regelnummer",
    "article": "articulo articolo artigo materiale artikelcode",
    "product": "produit producto prodotto produto",
    "description": "designation libelle descripcion descrizione descricao omschrijving",
    "quantity": "quantite qte cantidad cant quantita qta quantidade qtd qtde aantal hoeveelheid",
    "ordered": "commandee commandees pedida solicitada ordinata ordinato encomendada besteld",
    "delivered": "livree livrees livre expediee entregada entregado servida servido enviada evasa "
    "evaso consegnata consegnato spedita entregue geleverd geleverde",
    "open": "reliquat restante restant reste pendiente residua residuo inevasa inevaso pendente "
    "aberto saldo openstaand resterend",
    "to deliver": "livrer entregar servir evadere consegnare",
    "cancelled": "annulee anulada cancelada annullata geannuleerd",
    "invoiced": "facturee facturada fatturata faturada gefactureerd",
    "unit": "unite unidad unita unidade eenheid",
    "uom": "udm",
    "date": "fecha data",
    "time": "heure hora ora tijd",
    "delivery": "livraison entrega consegna",
    "delivery date": "leverdatum afleverdatum leveringsdatum",
    "ship": "expedition envio expedicion spedizione",
    "ship date": "verzenddatum",
    "order date": "orderdatum",
    "due": "echeance delai scadenza prazo",
    "requested": "souhaitee demandee richiesta gewenste",
    "confirmed": "confirmee confirmada confermata bevestigde",
    "planned": "prevue prevista",
    "price": "prix precio prezzo preco prijs",
    "unit price": "pu stukprijs eenheidsprijs",
    "net": "neto",
    "per": "par",
    "value": "montant importe importo valor valore bedrag",
    "discount": "remise descuento dto sconto desconto korting",
    "currency": "devise moneda divisa valuta moeda",
    "status": "statut etat estado stato situacao",
    "priority": "priorite prioridad priorita prioridade prioriteit",
}
ENGLISH = {word: phrase.split() for phrase, words in FOREIGN.items() for word in words.split()}


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def in_english(words: Iterable[str]) -> list[str]:
    """The words in English. Those that are not known stay as they are."""
    return [english for word in words for english in ENGLISH.get(unaccented(word), [word])]
