"""uvc/premis.xml. VITRINE_PREMIS_SCHEMA may name the Library of Congress's premis-v3-0.xsd."""
import hashlib
import os
import subprocess
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from bags import ODD_NAMES, collection, make_bag, picture, views, write_tree
from support import vitrine

SCHEMA = os.environ.get("VITRINE_PREMIS_SCHEMA")
FILES = {**collection(), "cut.png": picture("PNG")[:-30], "paper.pdf": b"%PDF-1.4\n%%EOF\n",
         **{name: picture("PNG") for name in [*ODD_NAMES, "<a>&amp;]]>", "\uffff", "\ufffe"]}}
ORDER = """object event agent objectIdentifier eventIdentifier agentIdentifier significantProperties
    objectCharacteristics originalName environmentFunction environmentDesignation relationship eventType
    eventDateTime eventDetailInformation eventOutcomeInformation linkingAgentIdentifier
    linkingObjectIdentifier agentName agentType agentVersion linkingEnvironmentIdentifier""".split()


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    return make_bag(tmp_path_factory.mktemp("premis"), FILES, status=1)


@pytest.fixture(scope="module")
def record(bag):
    return ElementTree.parse(bag / "uvc/premis.xml").getroot()


def texts(element, name):
    return [found.text for found in element.iterfind(".//{http://www.loc.gov/premis/v3}" + name)]


def entities(record, kind):
    found = record.findall("{*}" + kind)
    by_identifier = {unquote(texts(entity, kind + "IdentifierValue")[0]): entity for entity in found}
    assert len(by_identifier) == len(found)
    return by_identifier


@pytest.mark.skipif(not SCHEMA, reason="VITRINE_PREMIS_SCHEMA is not set")
def test_it_is_valid_by_the_schema(bag, tmp_path):
    for each in bag, make_bag(tmp_path, {}):
        subprocess.run(["xmllint", "--nonet", "--noout", "--schema", SCHEMA, "uvc/premis.xml"], cwd=each,
                       check=True)


def test_the_units_are_in_the_order_of_the_data_dictionary(record):
    assert record.get("version") == "3.0"
    for parent in record, *record:
        places = [ORDER.index(child.tag.partition("}")[2]) for child in parent]
        assert places and places == sorted(places)


def test_each_file_is_an_object(bag, record):
    objects, rows = entities(record, "object"), views(bag)
    for name, contents in FILES.items():
        file, row = objects["data/" + name], rows["data/" + name]
        assert texts(file, "messageDigest") == [hashlib.sha256(contents).hexdigest()]
        assert texts(file, "size") == [str(len(contents))]
        assert texts(file, "formatRegistryKey") == [row["pronom"]] * bool(row["pronom"])
        assert (row["view_sha256"] in texts(file, "significantPropertiesValue")) == bool(row["decoder"])
    for name in "<a>&amp;]]>", "return\r", "100%":
        assert texts(objects["data/" + name], "originalName") == [name]
    assert texts(objects["data/paper.pdf"], "formatVersion") == ["1.4"]


def test_a_file_leads_through_its_decoder_to_the_module_and_the_machine(bag, record):
    objects = entities(record, "object")
    _, decoder = texts(objects["data/trip/c.jpg"], "relatedObjectIdentifierValue")
    module, machine = texts(objects[decoder], "relatedObjectIdentifierValue")
    assert module == "uvc/decoders/jpeg.uvc"
    digest = hashlib.sha256((bag / module).read_bytes()).hexdigest()
    assert texts(objects[module], "messageDigest") == [digest]
    assert texts(objects[machine], "environmentName") == ["Universal Virtual Computer"]


def test_no_link_leads_nowhere(record):
    for link, kind in [("relatedObject", "object"), ("linkingObject", "object"),
                       ("linkingEnvironment", "object"), ("linkingAgent", "agent")]:
        targets = set(texts(record, link + "IdentifierValue"))
        assert targets and targets <= set(texts(record, kind + "IdentifierValue"))


def test_each_decoding_is_an_event(bag, record):
    events = {unquote(texts(event, "linkingObjectIdentifierValue")[0]): event
              for event in entities(record, "event").values() if texts(event, "eventType") == ["validation"]}
    assert set(events) == {"data/" + name for name in FILES} - {"data/trip/notes.txt", "data/paper.pdf"}
    assert [texts(events[path], "eventOutcome") for path in ("data/a.png", "data/cut.png")] == [
        ["success"], ["fail"]]
    assert texts(events["data/cut.png"], "eventOutcomeDetailNote") == [
        "damaged: " + views(bag)["data/cut.png"]["note"]]


def test_the_same_files_give_the_same_record(tmp_path):
    records = set()
    for jobs in "13":
        source, bag = write_tree(tmp_path / jobs, collection()), tmp_path / ("bag" + jobs)
        vitrine("pack", source, "-o", bag, "-j", jobs, env={"SOURCE_DATE_EPOCH": "86400"})
        records.add((bag / "uvc/premis.xml").read_bytes())
    assert len(records) == 1
    assert set(texts(ElementTree.fromstring(records.pop()), "eventDateTime")) == {"1970-01-02"}
