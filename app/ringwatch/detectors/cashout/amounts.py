"""Sums of money as text."""


def text(amount: float) -> str:
    """Two decimals, or as many as a small sum of a dear currency needs."""
    return f"{amount:.2f}" if amount >= 1 or amount == 0 else f"{amount:.10f}".rstrip("0").ljust(4, "0")
