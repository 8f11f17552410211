"""Rules that every plan obeys anyway. Stating them tightens the bound that the solver starts from."""

from citrus_excel.model.variables import Model
from citrus_excel.network import MUST_MEET, RETAILERS, STOCKED, Site


def strengthen(model: Model) -> None:
    for retailer in model.network.of_kind(*RETAILERS):
        for period in model.network.periods:
            if retailer.is_available(period):
                open_where_stock_cannot_cover_demand(model, retailer, period)
                gate_deliveries(model, retailer, period)


def open_where_stock_cannot_cover_demand(model: Model, retailer: Site, period: int) -> None:
    if model.allow_shortfall or retailer.demand_rule[period] != MUST_MEET:
        return
    for product in STOCKED[retailer.kind]:
        if retailer.demand(product)[period] > model.ceilings.carried(retailer, product, period) + 1e-3:
            model.is_open(retailer, period).lowBound = 1


def gate_deliveries(model: Model, retailer: Site, period: int) -> None:
    """One retailer takes far less than a distributor can ship, so each delivery gets a gate of its own."""
    for product in STOCKED[retailer.kind]:
        for route, flow in model.inbound[retailer.id, product, period]:
            model.gate(flow, model.ceilings.intake[retailer.id, product, period], route.source, period)
