"""Case files as people type and save them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from energyopt import load_case
from energyopt.case.text.document import Place
from energyopt.case.text.yaml_text import dump, parse
from energyopt.errors import InputError

CASE = """\
name: Côte
time: {steps: 2}
demands:
  heating:
    carrier: no
    profile: [1e3, 1_000]
imports:
  on: {carrier: no, price: {by_hour: {00:00: 0.1, 08:00: .2}}}
"""


def load(folder, content, *overrides):
    (folder / "site.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_case(folder / "site.yaml", overrides)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_scalars_stay_as_typed_in_any_encoding(tmp_path, encoding, ending):
    site = load(tmp_path, CASE.replace("\n", ending).encode(encoding)).spec
    assert (site.name, site.demands["heating"].carrier) == ("Côte", "no")
    assert site.demands["heating"].profile == [1000, 1000]
    assert site.imports["on"].price.starts == {0: 0.1, 8: 0.2}


def test_a_leading_zero_is_not_octal_and_a_time_is_not_base_60():
    assert parse("[010, 08:00, 1:30, off, 2019-01-01]", Place())[0].value == [
        10,
        "08:00",
        "1:30",
        "off",
        "2019-01-01",
    ]


def test_anchors_merge_and_an_override_changes_only_its_own_copy(tmp_path):
    text = "imports:\n  a: &a {carrier: gas, price: 1}\n  b: {price: 2, <<: *a}\n  c: *a\n"
    imports = load(tmp_path, text, "imports.c.price=3").spec.imports
    assert [(spec.carrier, spec.price) for spec in imports.values()] == [("gas", 1), ("gas", 2), ("gas", 3)]


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))
MAPPING_BOMB = "a0: &a0 {x: 1}\n" + "".join(
    f"a{i + 1}: &a{i + 1} {{p: *a{i}, q: *a{i}}}\n" for i in range(35)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: a\nname: b\n", r"site.yaml:2: name is written twice, first on line 1"),
        ("name: a\ndemands:\nimports: {}\n", r"site.yaml:2: demands is empty[^\n]*$"),
        ("demands:\n  heat:\n", r"site.yaml:2: demands.heat is empty[^\n]*$"),
        ("name: a\ndemand: {}\n", r"site.yaml:2: demand is not a known key. Did you mean demands\?"),
        ("extend: a.yaml\n", r"Did you mean extends\?"),
        ("time:\n\tstep: 1\n", r"site.yaml:2: .* tab"),
        ("time: {step: 0,5}\n", r"site.yaml:1: .* decimal point"),
        ("time: {step:1}\n", r"space after the colon"),
        ("time: {step: 1\nname: a\n", r"site.yaml:2: not valid YAML.* line 1"),
        ('series: {a: "C:\\Users\\a.csv"}\n', r"site.yaml:1: a backslash"),
        ("name: a\x07\n", r"site.yaml:1: .* control character"),
        ("name: !!python/object/apply:os.getcwd []\n", r"site.yaml:1: the tag .* not allowed"),
        ("name: &a [*a]\n", r"\*a has no finished anchor"),
        ("name: a\n---\nname: b\n", r"site.yaml:3: a second document"),
        ("? [a]\n: 1\n", "key must be plain text"),
        ("- a\n", "key: value"),
        ("# nothing\n", "empty"),
        (BOMB, "aliases expand"),
        (MAPPING_BOMB, "aliases expand"),
        ("name: " + "[" * 100_000, "nested more than 40"),
        ("name: a\n" + "#" * 33 * 2**20, "limit of 32 MB"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_a_broken_file_gets_its_line_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)


TEXTS = st.text(max_size=8) | st.sampled_from(
    ["1e3", "1_000", "no", "NULL", "tRue", "<<", "08:00", ".5", "", "1."]
)
SCALARS = TEXTS | st.floats(allow_nan=False) | st.integers(-(10**18), 10**18) | st.booleans() | st.none()


@settings(max_examples=40)
@given(
    st.dictionaries(
        TEXTS,
        st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(TEXTS, inner), max_leaves=6),
        max_size=4,
    )
)
def test_dumped_data_reads_back_the_same(data):
    parsed, faults = parse(dump(data), Place())
    assert (parsed.value, faults) == (data, [])


@pytest.mark.parametrize(
    "items", ["[" + "1, " * 1_000_000 + "1]", "\n" + "  - 1\n" * 1_000_001], ids=["in brackets", "in lines"]
)
def test_a_huge_list_is_refused_before_it_is_parsed(tmp_path, monkeypatch, items):
    monkeypatch.delattr("yaml.parse")
    (tmp_path / "site.yaml").write_text(f"name: a\nprofile: {items}")
    with pytest.raises(InputError, match=r"site.yaml:[23]: .* limit of 1,000,000 values"):
        load_case(tmp_path / "site.yaml")


def test_a_huge_list_from_python_is_refused_too():
    with pytest.raises(InputError, match="limit of 1,000,000 values"):
        load_case({"demands": {"a": {"profile": range(10**12)}}})


@pytest.mark.parametrize("typed", ["Single", "single.", "\uff53ingle"])
def test_a_code_fence_and_the_spelling_of_a_keyword_make_no_difference(tmp_path, typed):
    (tmp_path / "site.yaml").write_text(f"```yaml\n{CASE}study: {{method: {typed}}}\n```\n", encoding="utf-8")
    assert load_case(tmp_path / "site.yaml").spec.study.method == "single"


@pytest.mark.parametrize(
    ("name", "encoding"), [("Школа", "cp1251"), ("锅炉房", "gbk"), ("テスト", "shift_jis")]
)
def test_a_name_in_another_code_page_draws_a_warning(tmp_path, name, encoding):
    (tmp_path / "site.yaml").write_bytes(CASE.replace("Côte", name).encode(encoding))
    assert "Save it as UTF-8" in load_case(tmp_path / "site.yaml").warnings[0]
