"""The words of other languages that a sheet with English headers may still hold. All are patterns
for folded text. A sheet in another language throughout needs a mapping."""

# A line each: German, Dutch, Scandinavian, French, Spanish and Portuguese, Italian, Polish and
# Czech, Turkish, Russian.
_WITHDRAWN = (
    r"gelöscht|entf[aä]ll(t|en)|entfernt|geplant|ausgebaut|demontiert|stillgelegt|gestrichen|"
    r"deaktiviert|überbrückt|gebrückt|ungültig|unwirksam|ausser betrieb|keine? (ipl|anrechnung)|"
    r"nicht (mehr |als )?(an(ge)?rech\w+|unabhängig|wirksam|vorhanden|installiert|in betrieb|ipl)|"
    r"verwijderd|vervallen|gepland|overbrugd|buiten (bedrijf|gebruik)|"
    r"niet (meer )?(onafhankelijk|aanwezig|meegeteld|geïnstalleerd)|"
    r"fjernet|slettet|utgår|borttagen|u[dt]e av drift|ude af drift|ur drift|"
    r"(supprim|retir|annul|désactiv|démont|shunt|inhib)ée?s?|hors service|"
    r"(non|pas) (retenu|indépendant|installé|valorisé|crédité|pris)e?s?|"
    r"(elimin|retir|anul|cancel|desactiv|desativ|desmont)ad[oa]s?|removid[oa]s?|propuest[oa]|"
    r"(fuera|fora) de (servicio|serviço|operação)|s(in|em) crédito|"
    r"(no|não) (es |é |está )?(independi?ente|instalad[oa]|acreditad[oa])|"
    r"(elimin|annull|disattiv|smont)at[oaie]|rimoss[oaie]|fuori servizio|non indipendente|"
    r"usunię\w+|wycofan\w+|zdemontowan\w+|nieaktywn\w+|zrušen\w*|odstraněn\w*|mimo provoz|"
    r"iptal|silindi|kald\u0131r\u0131ld\u0131|devre d\u0131ş\u0131|"
    r"(удал[её]н|исключ[её]н|демонтирован|отмен[её]н|отключ[её]н)[аоы]?|"
    r"не (учитыва\w+|учт[её]н\w*|установлен\w*|независим\w*)"
)
# These scripts do not part their words.
_WITHDRAWN_UNSPACED = (
    "删除|刪除|取消|拆除|停用|作废|不计入|不独立|未安装|削除|撤去|廃止|無効|삭제|철거|폐기"
)
WITHDRAWN = rf"\b({_WITHDRAWN})\b|{_WITHDRAWN_UNSPACED}"

IN_FORCE = (
    "vorhanden|aktiv|in betrieb|existente|activ[oa]|en servic(io|e)|existante?|actif|esistente|"
    "attivo|действует|现有|在用|既設"
)
STATUS = "zustand|estado|état|statut|stato|stan|stav|durum|статус|состояние|状态|状態|상태"
REMARKS = (
    "(be|an)merkung(en)?|kommentare?|hinweise?|beschreibung|opmerking(en)?|remarque|commentaire|"
    "observaci[oó]n(es)?|observaç(ão|ões)|comentario|nota|descripción|descrição|uwagi|poznámk[ay]|"
    "aç\u0131klama|примечани[ея]|комментари[ий]|описание|备注|備註|说明|備考|비고"
)
PAPERWORK = (
    "hersteller|zuständig|fabricante?|fabrikant|révision|revisión|priorität|priorité|"
    "узел|черт[её]ж|дата|изготовитель|производитель|节点|图号|日期|版本|厂家|制造商|メーカー"
)
