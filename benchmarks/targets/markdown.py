"""Tables that print row by row, and the figures in them."""


def print_header(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def figure(value: float | None) -> str:
    return "none" if value is None else f"{value:,.0f}" if abs(value) > 9999 else f"{value:,.6g}"


def percent(share: float | None) -> str:
    return "none" if share is None else f"{share * 100:,.2f} %" if share <= 1 else "over 100 %"


def seconds(value: float | None) -> str:
    return "never" if value is None else f"{value:.1f} s"
