"""The papers, by the short names that trace steps and catalogs cite."""

EMBREY = "Embrey & Raj"
KOSMOWSKI = "Kosmowski"
AHMAD = "Ahmad 2015"
BRIDGES_2012 = "Bridges & Thomas 2012"
BRIDGES_2023 = "Bridges, Dowell & Massello 2023"
OPEN_PSA = "The Open-PSA Initiative"
OWN = "hepsil's own rule"

TITLES = {
    EMBREY: "A systematic approach to addressing human factors issues for SIL determination "
    "studies",
    KOSMOWSKI: "Functional safety analysis including human factors",
    AHMAD: "Lessons learned from past accidents, PhD thesis, Politecnico di Torino",
    BRIDGES_2012: "Accounting for human error probability in SIL verification calculations",
    BRIDGES_2023: "Use of human reliability analysis to supplement LOPA for scenarios dominated "
    "by human error",
    OPEN_PSA: "Open-PSA Model Exchange Format",
}
