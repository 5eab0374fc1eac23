"""IDX-IC's sectors, under the names that people and IDX give them."""

# By the first letter of the IDX-IC code: the English name, and the Indonesian one.
SECTORS = {
    "A": ("Energy", "Energi"),
    "B": ("Basic Materials", "Barang Baku"),
    "C": ("Industrials", "Perindustrian"),
    "D": ("Consumer Non-Cyclicals", "Barang Konsumen Primer"),
    "E": ("Consumer Cyclicals", "Barang Konsumen Nonprimer"),
    "F": ("Healthcare", "Kesehatan"),
    "G": ("Financials", "Keuangan"),
    "H": ("Properties & Real Estate", "Properti & Real Estat"),
    "I": ("Technology", "Teknologi"),
    "J": ("Infrastructures", "Infrastruktur"),
    "K": ("Transportation & Logistic", "Transportasi & Logistik"),
}
INDONESIAN = dict(SECTORS.values()) | {"Listed Investment Product": "Produk Investasi Tercatat"}


def sector_key(name: str) -> str:
    """Without case, conjunctions or plurals, which people write otherwise than IDX does."""
    words = "".join(letter if letter.isalnum() else " " for letter in name.casefold()).split()
    return "".join(word.removesuffix("s") for word in words if word not in ("and", "dan"))


_ENGLISH = (
    {sector_key(name): names[0] for names in INDONESIAN.items() for name in names}
    | {sector_key(f"{letter}. {name}"): names[0] for letter, names in SECTORS.items() for name in names}
    | {"finance": SECTORS["G"][0]}
)


def english_sector(name: str) -> str:
    """A sector outside IDX-IC keeps the name that it came with."""
    return _ENGLISH.get(sector_key(name), name)
