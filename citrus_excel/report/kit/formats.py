"""How numbers look in cells."""

import re

from citrus_excel.chain.text.language import say
from citrus_excel.chain.text.words import MILLION, decimals_of_millions, decimals_of_percent


class Weight(str):
    """The format of a column of kg, which a page shows in the workbook's unit."""


class Unshown(str):
    """The format of a column that is hidden, and kept for users' formulas."""


class Period(str):
    """The format of a column of period numbers, from 1. With a Start date, a page adds their dates."""

    is_beside = False
    shows_last_day = False
    keeps_iso_week = True


class PeriodWithDatesBeside(Period):
    """A period whose dates come right after it. For tables whose column positions no older formula relies on."""

    is_beside = True


class OverviewPeriod(PeriodWithDatesBeside):
    """In a table beside a chart, where no column can be hidden."""

    keeps_iso_week = False


class LastPeriod(PeriodWithDatesBeside):
    """A period that ends a window."""

    shows_last_day = True


WHOLE = "0"
WEEK_NUMBER = '"Week "0'
PERIOD, PERIOD_AND_DATES = Period(WHOLE), PeriodWithDatesBeside(WHOLE)
LAST_PERIOD, OVERVIEW_PERIOD = LastPeriod(WHOLE), OverviewPeriod(WHOLE)
DATE, DAY = "d mmm yyyy", "d mmm"
CHANGE = '+#,##0;-#,##0;"–"'
PERCENT_CHANGE = '+0.00%;-0.00%;"–"'
AMOUNT = '#,##0;-#,##0;"–"'
KG = Weight(AMOUNT)
KM = '#,##0.0;-#,##0.0;"–"'
PERCENT = "0.0%"
# A fill rate and a ratio that matter can differ from 1 by less than a thousandth.
FINE_PERCENT = "0.00%"
RATIO = "0.0000"
MARK = '"●";;"·"'


def money_format(currency: str, zero_as_dash: bool = True) -> str:
    # Quoted, so that no letter of the currency is read as a date code.
    amount = '#,##0" {}"'.format(re.sub(r'["\\;]', "", currency)[:20])
    return f'{amount};-{amount};"–"' if zero_as_dash else amount


def rounded_money_format(currency: str, amount: float) -> str:
    """For a headline, which shows millions as such."""
    whole = money_format(currency, zero_as_dash=False)
    if abs(amount) < MILLION:
        return whole
    return whole.replace('#,##0"', f'#,##0.{"0" * decimals_of_millions(amount)},," {say("million")}', 1)


def rounded_percent_format(share: float) -> str:
    return f"0.{'0' * decimals_of_percent(share)}".rstrip(".") + "%"


def rate_format(currency: str, decimals: int = 2) -> str:
    """For money per kg."""
    return money_format(currency).replace("#,##0", f"#,##0.{'0' * decimals}")


def padded(number_format: str) -> str:
    """Padded to stand under a table's header. LibreOffice drops an indent from some cells, but keeps this."""
    if number_format == DATE:
        return f"{DATE}_W_)"
    positive, *others = number_format.split(";")
    sections = [positive, *(others or (f"-{positive}", positive)), "@"]
    return ";".join(f"{section}_W_)" for section in sections)


def shown_length(number: float, number_format: str) -> int:
    """About how many characters a number takes in a format."""
    section = number_format.split(";")[0]
    literals = "".join(re.findall(r'"([^"]*)"', section))
    digits = re.sub(r'"[^"]*"', "", section)
    decimals, number = digits.partition(".")[2].count("0"), number / MILLION if digits.endswith(",,") else number
    return len(f"{number:,.{decimals}{'%' if '%' in digits else 'f'}}" if digits else "") + len(literals)
