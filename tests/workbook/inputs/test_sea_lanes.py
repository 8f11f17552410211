import pytest
from entries import edited, only_error, only_warning, read_entries, scenario, warnings
from small_chains import PAPER_EXPORTER
from small_seasons import EXPORTER, closing, one_sea_lane

from citrus_excel import load
from citrus_excel.chain.inputs.scenarios import apply
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.forms.edits import EditedBook
from citrus_excel.workbook.forms.refreshing import plan_refresh
from citrus_excel.workbook.inputs.reader import read_book
from citrus_excel.workbook.template.book import blank_entries, workbook_bytes
from citrus_excel.workbook.upgrade.upgrading import upgrade_file

BY_COORDINATES = edited(EXPORTER, Mumbai={"Place": None, "Latitude": 19.07, "Longitude": 72.88})


def lane_of(entries):
    (lane,) = read_entries(entries).network.listed_lanes
    return lane


def changed(entries):
    """The only lane, before and after the only scenario."""
    study = read_entries(entries)
    return study.network.lanes[0], apply(study.network, study.scenarios[0].changes).lanes[0]


def test_a_lane_goes_by_road_to_the_port_by_sea_and_by_road_again():
    study = read_entries(one_sea_lane(To="Moscow"))
    (lane,), network = study.network.listed_lanes, study.network
    roads, sea = lane.voyage.road_km, lane.voyage.usual.km
    assert (lane.voyage.landing.name, study.warnings) == ("Novorossiysk", ())
    assert (*roads, sea) == pytest.approx((115 * 1.3, 1227 * 1.3, 2200), rel=0.04)
    assert lane.distance[0] == pytest.approx(sum(roads) + sea)
    assert lane.transit[0] == pytest.approx(sea / 1.852 / 16 / 24 + 4, abs=0.06)
    assert network.freight(lane, 0) == pytest.approx(sum(roads) * 0.004 + sea * 0.0005)


def test_the_speed_and_the_days_in_port_are_settings():
    lane = lane_of(edited(one_sea_lane(), Settings={"Ship speed": 10, "Days in port": 0}))
    assert lane.transit[0] == pytest.approx(lane.voyage.usual.km / 18.52 / 24, abs=0.06)
    assert "Ship speed must be above 0" in only_error(edited(one_sea_lane(), Settings={"Ship speed": 0}))


@pytest.mark.parametrize("typed", [{"Distance": 7000}, {"Distance": 10}, {"Transit": 30}, {"Transit": 0}])
def test_each_typed_value_wins_on_its_own(typed):
    usual, lane = lane_of(one_sea_lane()), lane_of(one_sea_lane(**typed))
    assert lane.distance[0] == typed.get("Distance", usual.distance[0])
    assert lane.transit[0] == typed.get("Transit", usual.transit[0])


def test_a_lanes_own_rates_cover_the_whole_way():
    for cells, freight in (({"Cost_per_kg": 3}, 3), ({"Freight_rate": 0.001, "Distance": 7000}, 7)):
        network = read_entries(one_sea_lane(**cells)).network
        assert network.freight(network.lanes[0], 0) == pytest.approx(freight)


def test_road_rates_at_sea_are_warned_of():
    assert "paid at the rate by road" in only_warning(edited(one_sea_lane(), Settings={"Sea freight rate": None}))
    emitting = edited(one_sea_lane(), Settings={"Freight CO2": 0.0001})
    assert "Type a Sea freight CO2" in only_warning(emitting)
    network = read_entries(edited(emitting, Settings={"Sea freight CO2": 0.0})).network
    lane = network.lanes[0]
    assert network.freight_co2(lane, 0) * lane.distance[0] == pytest.approx(0.0001 * sum(lane.voyage.road_km))
    lorry = edited(
        one_sea_lane(Vehicles="Lorry"), {"Vehicles": [{"Vehicle": "Lorry", "Payload": 900, "Cost per km": 2}]}
    )
    assert "at sea too" in only_warning(lorry)


def test_an_older_workbook_keeps_its_straight_road_until_it_says_otherwise():
    older = one_sea_lane(BY_COORDINATES)
    assert (lane_of(older).distance[0], lane_of(older).transit[0]) == (pytest.approx(4385 * 1.3, rel=0.01), 0)
    assert '"Sea routes" with the value yes' in only_warning(older)
    assert not warnings(edited(older, Settings={"Sea routes": "no"}))
    assert lane_of(edited(older, Settings={"Sea routes": "yes"})).transit[0] > 10
    assert {"Setting": "Sea routes", "Value": "yes"} in blank_entries(2)["Settings"]


def test_the_papers_workbook_gets_the_distance_and_still_delivers_at_once():
    lane = lane_of(PAPER_EXPORTER)
    assert (lane.distance[0], lane.transit[0]) == (pytest.approx(6200, rel=0.02), 0)


@pytest.mark.parametrize(
    ("typed", "north"),
    [
        *(("Alexandria", 31.2), ("الإسكندرية", 31.2), ("Port of Alexandria", 31.2), ("Dekheila", 31.1)),
        *(("Damietta", 31.5), ("ميناء دمياط", 31.5), ("Port Said", 31.3), ("بورسعيد", 31.3), ("Suez", 29.9)),
        *(("Sokhna", 29.6), ("العين السخنة", 29.6), ("السخنة", 29.6), ("Safaga", 26.7)),
    ],
)
def test_a_port_is_found_by_its_name(typed, north):
    spot = lane_of(one_sea_lane(Via=typed)).voyage.departure.spot
    assert spot[0] == pytest.approx(north, abs=0.15) and 29 < spot[1] < 35


def test_a_row_on_ports_says_where_a_port_is():
    entries = edited(one_sea_lane(Via="Quay 7"), {"Ports": [{"Port": "Quay 7", "Place": "Damietta"}]})
    assert lane_of(entries).voyage.departure.spot == pytest.approx((31.4, 31.8), abs=0.1)
    assert "far from the sea" in only_error({**entries, "Ports": [{"Port": "Quay 7", "Place": "Khartoum"}]})


def test_an_unknown_port_is_one_error_with_candidates():
    error = only_error({**EXPORTER, "Lanes": [EXPORTER["Lanes"][0] | {"Via": "Damieta Prt"}]})
    assert error.startswith('Lanes!C2: no sea port "Damieta Prt" is known. Type one such as "Damietta"')
    assert "no sea port" in only_error(one_sea_lane(Via="Cairo"))
    assert not warnings(one_sea_lane(Via="By air", Distance=4400, Transit=1))


def test_a_port_by_the_customer_is_where_the_ship_lands():
    voyage = lane_of(one_sea_lane(To="Moscow", Via="Novorossiysk")).voyage
    assert (voyage.departure.country, voyage.landing.name) == ("Egypt", "Novorossiysk")


def test_a_row_that_names_more_sites_wins_and_a_backup_only_adds():
    rows = [
        {"From": "packhouses", "To": "Mumbai", "Via": "Sokhna"},
        {"From": "Pack", "To": "Moscow", "Via": "Damietta", "Status": "backup"},
    ]
    study = read_entries(edited(EXPORTER, {"Lanes": rows}))
    assert [(lane.target, lane.via) for lane in study.network.listed_lanes] == [
        *(("Rotterdam", "Alexandria"), ("Moscow", "Alexandria"), ("Mumbai", "Sokhna"), ("Moscow", "Damietta"))
    ]
    assert read_entries(study.entries).network == study.network and len(study.entries["Lanes"]) == 3
    assert "cannot send" in only_error(edited(EXPORTER, {"Lanes": [{"From": "Regional retailers", "To": "Farm"}]}))


def test_a_straight_road_across_the_sea_is_warned_of():
    assert "crosses the sea" in only_warning(one_sea_lane(Via=None))
    assert not warnings(one_sea_lane(Via=None, Transit=2))
    assert not warnings(edited(one_sea_lane(Via=None), Mumbai={"Place": "Aswan"}))


@pytest.mark.parametrize("typed", [{}, {"Distance": 6500, "Transit": 16}])
@pytest.mark.parametrize("entries", [EXPORTER, edited(BY_COORDINATES, Settings={"Sea routes": "yes"})])
def test_a_closed_passage_adds_the_way_round_in_its_periods(entries, typed):
    before, after = changed(closing("bab el mandeb", one_sea_lane(entries, **typed), From_period=3, To_period=4))
    for key, extra in (("distance", 15400), ("transit", 21.7)):
        added = [new - old for old, new in zip(getattr(before, key), getattr(after, key), strict=True)]
        assert added == pytest.approx([0, 0, extra, extra, *[0] * 6], rel=0.01)


def test_a_lane_that_is_all_typed_in_an_older_workbook_goes_round_too():
    entries = closing("Suez Canal", one_sea_lane(BY_COORDINATES, Distance=6500, Transit=16, Cost_per_kg=3))
    assert changed(entries)[1].transit[0] == pytest.approx(37.7, abs=0.2)
    assert "the freight stays as typed" in only_warning(entries)
    assert not warnings(edited(entries, {"Scenarios": [scenario("Shut", "Alexandria", "Cost per kg", "add", 1)]}))


def test_what_a_scenario_types_wins_over_the_way_round_in_any_order():
    typed = edited(one_sea_lane(), {"Scenarios": [scenario("Shut", "Alexandria", "Transit", "set", 25)]})
    assert changed(closing("Suez Canal", typed))[1].transit[0] == 25


def test_a_lane_with_no_way_round_is_closed_until_the_passage_opens():
    entries = closing("Hormuz", edited(one_sea_lane(), Mumbai={"Place": "Dubai"}))
    rows = [
        scenario("Shut", "Hormuz", "Status", "set", "open", From_period=9),
        scenario("Shut", "Alexandria", "Status", "set", "open"),
    ]
    assert changed(edited(entries, {"Scenarios": rows}))[1].status == ("closed",) * 8 + ("open",) * 2


def test_a_closure_that_does_less_than_it_seems_is_warned_of():
    assert "no lane goes through Panama Canal" in only_warning(closing("Panama"))
    by_air = one_sea_lane(Via="By air", Distance=4400, Transit=1)
    assert "does not change Pack > Mumbai" in only_warning(closing("Suez Canal", by_air))
    # Only the way round passes Gibraltar.
    assert not warnings(closing("Gibraltar", closing("Suez Canal", one_sea_lane())))
    assert '"Suez Canal"' in only_error(closing("Suez Chanel"))


def test_upgrade_says_that_lanes_by_sea_will_take_time(tmp_path):
    (tmp_path / "paper.xlsx").write_bytes(workbook_bytes(PAPER_EXPORTER))
    done = upgrade_file(tmp_path / "paper.xlsx")
    assert done.lines[-1].startswith("Lanes by sea now take time") and load(done.path).network.has_transit


def test_refresh_offers_no_lane_that_would_overrule_a_sheets_row():
    book = EntriesBook(edited(EXPORTER, {"Lanes": [{"From": "Pack", "To": "Mumbai", "Via": "Sokhna"}]}))
    assert read_book(EditedBook(book, plan_refresh(book).edits)).network.lanes == read_book(book).network.lanes
