"""Each quote in words."""

import math
from collections.abc import Iterator, Mapping

from citrus_excel.analyses.quote.answer import Quote, Quotes
from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.season import goods_word, is_variety
from citrus_excel.chain.text.language import say, speaking
from citrus_excel.chain.text.words import NOTABLE, bulk, exact_money, joined, kg, listed

_MOST_NAMED = 4
# A range narrower than this share of the price is no news.
_NOTABLE_RANGE = 0.002


def findings(answer: Quotes, base: Run) -> list[str]:
    with speaking(answer.language):
        return [headline(each, base.network) for each in answer.quotes]


def packs(quote: Quote, network: Network) -> tuple[float | None, float]:
    """The kg in a carton, which juice has not, and in a container."""
    order = quote.order
    variety = next(filter(is_variety, order.goods), None)
    return None if order.product == Product.JUICE else network.carton(variety, order), network.settings.container


def headline(quote: Quote, network: Network) -> str:
    order, currency = quote.order, quote.order.currency or network.settings.currency
    what = say(
        "{amount} of {goods} for {site} ({cell})",
        amount=_amount(quote.kg, order.product),
        goods=joined(map(goods_word, order.goods)),
        site=order.site,
        cell=order.place_of("price"),
    )
    if quote.deliverable is not None:
        if quote.deliverable < NOTABLE:
            return say("None of {order} can be delivered: {reason}.", order=what, reason=quote.why_not)
        part = _amount(quote.deliverable, order.product)
        return say("Of {order}, only {part} can be delivered: {reason}.", order=what, part=part, reason=quote.why_not)
    if quote.price is None:
        return say("There is no quote for {order}: {reason}.", order=what, reason=quote.why_not)
    if quote.price <= 0:
        return say("{order} pays at any price, as it costs less to deliver than to do without.", order=what)
    carton, container = packs(quote, network)
    prices = [
        say("{price} a kg", price=_price(quote.price, currency)),
        *([say("{price} a carton", price=_price(quote.price * carton, currency))] if carton else []),
        say("{price} a container", price=exact_money(math.ceil(round(quote.price * container, 4)), currency)),
    ]
    return say("The lowest price for {order} is {prices}.", order=what, prices=joined(prices))


def details(quote: Quote, network: Network) -> Iterator[str]:
    if quote.price is None:
        return
    currency = quote.order.currency or network.settings.currency
    if quote.low is None or quote.high is None:
        yield say("That is an estimate, and no range is proven. Allow a longer Time limit.")
    elif quote.high - quote.low > _NOTABLE_RANGE * max(abs(quote.price), 0.01):
        yield say(
            "That is an estimate. It is proven to lie between {low} and {high} a kg. A smaller Gap narrows that range.",
            low=_price(max(quote.low, min(quote.price, 0.0)), currency, is_rounded_up=False),
            high=_price(quote.high, currency),
        )
    taken, picked = _net(quote.sold_less), _net(quote.picked_more)
    if taken:
        yield say("It takes fruit from others: {amounts}.", amounts=taken)
    else:
        yield say("No other customer gets less.")
    yield say("More is picked: {amounts}.", amounts=picked) if picked else say("Nothing more is picked.")


def _net(amounts: Mapping[tuple[str, str], float]) -> str:
    """The rises, of goods that rise in all. Other fruit only changes places."""
    total = {goods: sum(kg for key, kg in amounts.items() if key[1] == goods) for _, goods in amounts}
    largest = max(map(abs, amounts.values()), default=0.0)
    parts = (
        say("{amount} of {goods} at {site}", amount=_amount(more, goods), goods=goods_word(goods), site=site)
        for (site, goods), more in amounts.items()
        if more > 0 and total[goods] > largest / 100
    )
    return listed(parts, _MOST_NAMED)


def _amount(kilograms: float, goods: str) -> str:
    return bulk(kilograms) if goods == Product.JUICE else kg(kilograms)


def _price(price: float, currency: str, is_rounded_up: bool = True) -> str:
    """With three digits that count, and rounded up, so that the price shown still pays."""
    decimals = 2 if abs(price) >= 1 else 3 if abs(price) >= 0.1 else 4
    units = round(price * 10**decimals, 3)
    return f"{(math.ceil(units) if is_rounded_up else math.floor(units)) / 10**decimals:,.{decimals}f} {currency}"
