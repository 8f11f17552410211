"""Every word of the Calendar, Week's work and the sites' printable files. They are in the workbook's language."""

from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.supply.timeline import Timeline
from citrus_excel.chain.text.language import for_word, word

CALENDAR, WORK, WORK_LIST, WORK_FILE = for_word("Calendar"), for_word("Week's work"), "Work list", for_word("Work")
CALENDAR_PURPOSE = "The season week by week: picking, plants, stock, sailings and deliveries."
WORK_PURPOSE = "Choose a week and a site, and see what to pick, pack, juice, load and expect."
WEEK, PERIOD, SITE = for_word("Week"), for_word("Period"), for_word("Site")
TOTAL, PEAK, STARTS = for_word("Total"), for_word("Peak"), for_word("Starts")
BEST_EFFORT = for_word("No plan meets all the demand that must be met. This is the best effort.")
OVER_CREDIT = for_word("No plan keeps the Credit limit. This is the best effort.")

PICKING, LOAD = for_word("Picking ({unit})"), for_word("Plant load ({unit})")
STOCK, SAILINGS = for_word("Closing stock ({unit})"), for_word("Sailings ({unit})")
LOAD_SHARE, STOCK_SHARE = for_word("Plant load against capacity"), for_word("How full the stores are")
PORT_SHARE, ORDERED = for_word("Ports against capacity"), for_word("Ordered")
DELIVERIES, SHORT = for_word("Delivered ({unit})"), for_word("Short of orders ({unit})")
NONE_SHORT = for_word("Every order is delivered in full.")
NONE_SHORT_AHEAD = for_word("Every order still to come is delivered in full.")
PAST_NOTE = for_word("Grey is the past, with only what Picked and Shipped tell. To come leaves it out.")
FOLDED = for_word("Each column is {count}: their sum, or for stock and shares their highest.")
KEY = for_word("Key")
KEY_AMOUNTS = for_word("Some"), for_word("Over ⅓ of peak"), for_word("Over ⅔ of peak")
KEY_SHARES = for_word("Half of capacity"), for_word("85% of capacity"), for_word("Full")
KEY_SHORT, KEY_PAST = for_word("Short"), for_word("Past")

PICK, EXPECT, PACK = for_word("Pick"), for_word("Expect"), for_word("Pack")
JUICE, SEND = for_word("Juice"), for_word("Load")
TAKE_IN = for_word("Take in")
# By the field of a task.
TASK_HEADERS = {
    "action": for_word("Task"),
    "what": for_word("What"),
    "kg": for_word("Amount ({unit})"),
    "cartons": for_word("Cartons"),
    "other": for_word("To or from"),
    "vehicles": for_word("Containers or trucks"),
    "port": for_word("Port"),
    "leaves": for_word("Leaves"),
    "arrives": for_word("Arrives"),
    "farms": for_word("From these farms"),
}
FOR, FOR_NOBODY = for_word("for {site}"), for_word("for no customer")
SIZED, CARTON = for_word("{variety}, size {sizes}"), for_word("{carton} kg a carton")
CARTONS_NOTE = for_word("Take in and Juice are before waste and culls. Cartons are overfilled for the loss on the way.")
VESSEL_DATES_NOTE = for_word("A date is the vessel's, or else the first day of its period.")
TO, FROM = for_word("to {site}"), for_word("from {site}")
TRIPS, SHARED = "{count} × {vehicle}", for_word("with the line above")
ON_ITS_WAY, CULLS = for_word("on its way at the start"), for_word("{variety} culls")
CHOOSE = for_word("◄ Click a yellow cell, then its arrow.")
NOT_CHOSEN, NO_WORK = for_word("Choose from the two lists."), for_word("Nothing is planned here then.")
MORE_LINES = for_word("{count} more lines are in this site's printable file.")
AMOUNTS_NOTE = for_word("Pack and Juice are the fruit taken in, before waste and culls.")
DATES_NOTE = for_word("A date is the first day of its period.")
NUMBERS_NOTE = for_word("Leaves and Arrives are period numbers.")
DATE_FORMAT = for_word("d mmm yyyy")
LIST_NOTE = "Week's work looks up its lines here."


def best_effort(run: Run) -> str:
    return BEST_EFFORT if run.credit_needed is None else OVER_CREDIT


def total(start: int) -> str:
    """Heads the sum of the periods planned."""
    return word("To come") if start else word(TOTAL)


def period_word(timeline: Timeline) -> str:
    return word(WEEK if timeline.is_weekly else PERIOD)


def period_label(timeline: Timeline, period: int) -> str:
    """As "Week 9 · 25 Jan 2027"."""
    label, day = f"{period_word(timeline)} {period + 1}", timeline.date_of(period)
    return f"{label} · {day.day} {word(day.strftime('%b'))} {day.year}" if day else label


def title_of(sheet: str) -> str:
    """A result sheet is known by the English name that its title starts with."""
    return ": ".join(dict.fromkeys((sheet, word(sheet))))
