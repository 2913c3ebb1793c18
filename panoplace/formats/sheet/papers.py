"""The sheet's papers, declared once for the panel and the flags."""

PAPERS = {
    "A4": "A4 pages, as many as the plan needs",
    "Letter": "US Letter pages, as many as the plan needs",
    "single": "One page, on the smallest ISO paper that keeps it legible",
}
