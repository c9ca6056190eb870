"""Codes at the edges: the corner, a side, ties, tiny angles, windings."""

from bolza.exact.pruning import prune

HARD = [
    prune(text).word
    for text in (
        "0", "01", "052", "116", "0527", "0013", "366452", "11172", "0250525", "1747461746174746", "03613613613636114",
        "0^40 1", "01 0^30 12 4^30", "(052)^9 1 (416)^9 3", "(0527)^5 1 (3614)^5 2", "(052)^20 1",
        "025025025030520520520521641641641636146146146125",
    )
]  # fmt: skip
