"""Dumps that other programs than NCBI's write."""

import gzip
import io
import tarfile

import pytest
from twins import write_taxdump

import concestor as cc

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def dump(tmp_path):
    return write_taxdump(tmp_path / "dump")


def replace(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_bytes(path.read_text("utf-8").replace(old, new, 1).encode())


@pytest.mark.parametrize("text", ["#", "#\n", "# none\r\n#"])
def test_files_that_hold_only_a_remark(dump, text):
    for name in ("merged.dmp", "delnodes.dmp"):
        (dump / name).write_bytes(text.encode())
    assert cc.read_taxdump(dump).lca(9606, 562) == 1


def test_a_root_whose_parent_is_zero(dump):
    replace(dump / "nodes.dmp", "1\t|\t1\t", "1\t|\t0\t")
    tax = cc.read_taxdump(dump)
    assert (tax.roots.tolist(), 0 in tax) == ([1], False)


def test_a_subset_that_lacks_the_parent_of_its_top(dump):
    replace(dump / "nodes.dmp", "1\t|\t1\t", "1\t|\t77\t")
    with pytest.warns(UserWarning, match="line 1.*parent of taxid 1 is 77.*the root") as caught:
        tax = cc.read_taxdump(dump)
    assert (tax.roots.tolist(), tax.lca(9606, 562), len(caught)) == ([1], 1, 1)


@pytest.mark.parametrize("text", ["", "2\t|\tEubacteria\t|\t\t|\tsynonym\t|\n"])
def test_names_with_no_scientific_name_are_a_warning(dump, text):
    (dump / "names.dmp").write_bytes(text.encode())
    with pytest.warns(UserWarning, match="names.dmp: 10 taxa have no scientific name"):
        assert cc.read_taxdump(dump).name(2) is None


@pytest.mark.parametrize("zeros", [1, 10240, 100_000])
def test_gzip_padded_with_zeros(dump, zeros):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.add(dump, "dump")
    assert cc.read_taxdump(io.BytesIO(packed.getvalue() + bytes(zeros))).name(2) == "Bacteria"
    padded = gzip.compress(b"(A,") + bytes(zeros) + gzip.compress(b"B);") + bytes(zeros)
    assert cc.read_tree(io.BytesIO(padded)).name(2) == "B"
    with pytest.raises(ValueError, match="damaged"):
        cc.read_tree(io.BytesIO(padded + b"something else"))
