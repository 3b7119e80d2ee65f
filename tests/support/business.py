"""Queries for `/business`, with every field that its form sends."""


def different_sites(count: int) -> str:
    return "&".join(
        f"at=04&l=ethernet-0.5m&n=1&mc=2-high&ml=none&d=yes&w=optical&om={99801 + n}&p=yes"
        for n in range(count)
    )
