"""The NCBI taxdump, and Taxonomy."""

import gzip
import io
import re
import tarfile
import zipfile

import numpy as np
import pytest
from twins import write_taxdump

import concestor as cc


@pytest.fixture
def dump(tmp_path):
    return write_taxdump(tmp_path / "dump")


def edit(path, change):
    path.write_bytes(change(path.read_bytes()))


def facts(tax):
    ids = tax.ids
    columns = ids, tax.parent(ids), tax.name(ids), tax.rank(ids)
    return [column.tolist() for column in columns], tax.lca(63221, 63221)


def packed(dump, kind, prefix=""):
    out = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(dump.iterdir()):
                archive.write(path, prefix + path.name)
    else:
        with tarfile.open(fileobj=out, mode=kind) as archive:
            for path in sorted(dump.iterdir()):
                archive.add(path, prefix + path.name)
    return out.getvalue()


def test_ids_names_and_ranks(dump):
    tax = cc.read_taxdump(dump)
    assert isinstance(tax, cc.Taxonomy)
    assert isinstance(tax, cc.Tree)
    assert tax.lca(9606, "Pan troglodytes") == 207598
    assert (tax.roots.tolist(), tax.parent(1), tax.name(9606)) == ([1], None, "Homo sapiens")
    assert "human" not in cc.read_taxdump(dump, synonyms=False)
    assert tax.rank(9606) == "species"
    assert tax.rank(np.array([[9605], [1]])).tolist() == [["genus"], ["no rank"]]


def test_ancestors_at_a_rank(dump):
    tax = cc.read_taxdump(dump)
    assert tax.ancestor_at_rank([9606, 9605, 562, 2], "genus").tolist() == [9605, 9605, 561, -1]
    assert tax.ancestor_at_rank(1, "genus") is None
    assert tax.ancestor_at_rank(9606, "phylum") is None
    with pytest.raises(ValueError, match='unknown rank "genuss".*"genus"'):
        tax.ancestor_at_rank(9606, "genuss")


@pytest.mark.parametrize("spelled", [b"superkingdom", b"domain"])
@pytest.mark.parametrize("asked", ["superkingdom", "domain", "Domain"])
def test_either_word_finds_the_top_rank(dump, spelled, asked):
    edit(dump / "nodes.dmp", lambda text: text.replace(b"superkingdom", spelled))
    assert cc.read_taxdump(dump).ancestor_at_rank([562, 9606], asked).tolist() == [2, 2759]


def test_a_merged_taxid_works_in_every_query(dump):
    tax = cc.read_taxdump(dump)
    for old in (63221, 63222):  # The second was merged into the first.
        assert old in tax
        assert tax.lca(old, 9606) == 9606
        assert tax.lca(np.array([old]), [old]).tolist() == [9606]
        assert tax.lca_of([old, 9606]) == tax.lca_groups([[old]])[0] == 9606
        assert tax.lca_by(["read"], np.array([old]))[1].tolist() == [9606]
        assert tax.induced([old]).ids.tolist() == [9606]
        for query in (tax.rank, tax.name, tax.depth, tax.parent):
            assert query(old) == query(9606)
        assert (tax.lineage(old)[-1], tax.hops(old, 9605)) == (9606, 1)
        assert tax.ancestor_at_rank(old, "genus") == tax.ancestor(old, 1) == 9605


@pytest.mark.parametrize(
    ("taxid", "says", "never"),
    [(3, "deleted", "unknown"), (4, "deleted", "unknown"), (5, "unknown", "deleted")],
)
def test_deleted_is_told_from_unknown(dump, taxid, says, never):
    tax = cc.read_taxdump(dump)
    assert taxid not in tax
    for asked in (taxid, [2, taxid], np.array([2, taxid])):
        with pytest.raises(cc.UnknownNodeError, match=says) as caught:
            tax.lca(asked, 2)
        assert never not in str(caught.value)
    assert tax.lca_of([562, taxid], unknown="skip") == 562


@pytest.mark.parametrize("name", ["merged.dmp", "delnodes.dmp", "names.dmp"])
def test_other_files_may_be_empty_or_absent(dump, name):
    (dump / name).write_bytes(b"")
    assert cc.read_taxdump(dump).lca(9606, 9598) == 207598
    (dump / name).unlink()
    assert cc.read_taxdump(dump).name(2) == (None if name == "names.dmp" else "Bacteria")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: b"\xef\xbb\xbf" + text,
        lambda text: text.decode().encode("utf-16"),
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: text.replace(b"\n", b"\r"),
        lambda text: b"\n" + text.replace(b"\n", b"\n \n"),
        lambda text: text.rstrip(),
        lambda text: text.replace(b"\t|\n", b"\n"),
        lambda text: text.replace(b"\t|\n", b"\t|\t0\t|\t\t|\t1\t|\n"),  # new_taxdump
        lambda text: text.replace(b"\t", b" "),
        lambda text: text.replace(b"scientific name", b"Scientific Name"),
        gzip.compress,
    ],
)
def test_every_way_of_saving_gives_the_same_taxonomy(dump, change):
    clean = facts(cc.read_taxdump(dump))
    for path in list(dump.iterdir()):
        edit(path, change)
        path.rename(path.with_name(path.name.upper()))
    assert facts(cc.read_taxdump(dump)) == clean


@pytest.mark.parametrize("prefix", ["", "./", "taxdump/"])
@pytest.mark.parametrize("kind", ["w:gz", "w", "zip"])
def test_archives_are_read_in_place(dump, tmp_path, kind, prefix):
    (dump / "citations.dmp").write_bytes(b"\xff not text")
    (tmp_path / "archive").write_bytes(packed(dump, kind, prefix))
    clean = facts(cc.read_taxdump(dump))
    assert facts(cc.read_taxdump(tmp_path / "archive")) == clean
    assert facts(cc.read_taxdump(io.BytesIO(packed(dump, kind, prefix)))) == clean
    assert sorted(path.name for path in tmp_path.iterdir()) == ["archive", "dump"]


@pytest.mark.parametrize("kind", ["w:gz", "w", "zip"])
def test_no_cut_of_an_archive_is_read(dump, kind):
    whole = packed(dump, kind)
    whole = whole.rstrip(b"\0") if kind == "w" else whole
    for size in range(0, len(whole), 1 if kind != "w" else 32):
        with pytest.raises(ValueError, match="the open file"):
            cc.read_taxdump(io.BytesIO(whole[:size]))


def test_a_compression_bomb_is_refused():
    header = tarfile.TarInfo("nodes.dmp")
    for header.size in (2**40, 2**31):
        bomb = gzip.compress(header.tobuf()) + gzip.compress(b" " * 2**24) * 128
        with pytest.raises(ValueError, match="decompressed size is past the limit"):
            cc.read_taxdump(io.BytesIO(bomb))


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("nodes.dmp", b"x\t|\t1\t|\tgenus\t|\n", 'column 1: expected a taxid, but found "x"'),
        ("nodes.dmp", b"7\t|\t\t|\tgenus\t|\n", "expected a taxid"),
        ("nodes.dmp", b"7\t|\t1\n", "expected 3 fields"),
        ("nodes.dmp", b"7\t|\t8\t|\tgenus\t|\n", "parent of taxid 7 is 8"),
        ("nodes.dmp", b"2\t|\t9606\t|\tgenus\t|\n", "taxid 2 has another parent"),
        ("nodes.dmp", b"7\t|\t8\t|\tx\t|\n8\t|\t7\t|\tx\t|\n", "cycle: 7 -> 8 -> 7"),
        ("nodes.dmp", b"7\t|\t1\t|\tgen", "truncated"),
        ("names.dmp", b"2\t|\tOther\t|\t\t|\tscientific name\t|\n", "another scientific name"),
        ("names.dmp", b"2\t|\tBakt\xe9rie\t|\t\t|\tsynonym\t|\n", "encoding="),
        ("merged.dmp", b"63221\t|\t2\t|\n", "merged into another"),
        ("merged.dmp", b"7\t|\t8\t|\n8\t|\t7\t|\n", "cycle"),
        ("merged.dmp", b"7\t|\t96", "truncated"),
        ("delnodes.dmp", b"-4\t|\n", "expected a taxid"),
    ],
)
def test_errors_give_the_file_the_line_and_the_cause(dump, name, line, cause):
    number = (dump / name).read_bytes().count(b"\n") + 1
    edit(dump / name, lambda text: text + line)
    with pytest.raises(ValueError, match=f"{name}, line {number}, .*{re.escape(cause)}"):
        cc.read_taxdump(dump)


def test_names_that_do_not_match_the_nodes_are_a_warning(dump):
    edit(dump / "names.dmp", lambda text: text.replace(b"562\t", b"563\t"))
    with pytest.warns(UserWarning, match="1 names are of|1 taxa have no") as caught:
        assert cc.read_taxdump(dump).name(562) is None
    assert len(caught) == 2


def test_what_is_no_dump(dump, tmp_path):
    with pytest.raises(ValueError, match="the folder that holds nodes.dmp"):
        cc.read_taxdump(dump / "nodes.dmp")
    with pytest.raises(ValueError, match="no nodes.dmp"):
        cc.read_taxdump(tmp_path)
    with pytest.raises(FileNotFoundError):
        cc.read_taxdump(tmp_path / "absent")
