"""Files of trees as people save them: encodings, line ends, gzip and open files."""

import bz2
import gzip
import io
import os

import pytest
from marks import needs_linux
from twins import run_python, shape_of

import concestor as cc

NEWICK = "((Ä:1,\n'B b':2)m:3,\nC:4);\n"
NEXUS = "#NEXUS\nbegin trees;\ntranslate 1 Ä,\n2 'B b';\ntree t = ((1:1,2:2)m:3,C:4);\nend;\n"
SAVED_AS = {
    "plain": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 without a bom": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", "\n\n\t")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "no final semicolon": lambda text: text.rstrip(";\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "gzip in two members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:9], text[9:])
    ),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "file.txt").write_bytes(content)
        return tmp_path / "file.txt"

    return save


def is_right(tree):
    return shape_of(tree) == shape_of(
        cc.Tree([-1, 0, 1, 1, 0], names=[None, "m", "Ä", "B b", "C"], lengths=[None, 3, 1, 2, 4])
    )


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(min(size, 1))


@pytest.mark.parametrize("text", [NEWICK, NEXUS], ids=["newick", "nexus"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_same_tree(saved, text, way):
    assert is_right(cc.read_tree(saved(SAVED_AS[way](text))))
    assert is_right(cc.read_tree(Trickle(SAVED_AS[way](text))))


def test_kinds_of_source(saved):
    path = saved(NEWICK.encode())
    assert is_right(cc.read_tree(str(path)))
    assert is_right(cc.read_tree(os.fsencode(path), method="climb"))
    for options in ({"mode": "rb"}, {"encoding": "utf-8"}):
        with open(path, **options) as file:
            assert is_right(cc.read_tree(file))
            assert not file.closed
    with gzip.open(saved(gzip.compress(NEXUS.encode())), "rt", encoding="utf-8") as file:
        assert is_right(cc.read_tree(file))


def test_sources_that_are_none(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        cc.read_tree(tmp_path / "absent")
    with pytest.raises(FileNotFoundError, match="from_newick"):
        cc.read_tree("(A,B);")
    with pytest.raises(PermissionError if os.name == "nt" else IsADirectoryError):
        cc.read_trees(tmp_path)
    with pytest.raises(TypeError):
        cc.read_tree(3)


def test_other_encodings_are_named_not_guessed(saved):
    path = saved(NEWICK.replace("Ä", "x").replace("C", "Ä").encode("cp1252"))
    with pytest.raises(ValueError, match=r"file.txt, line 3, column 1: .*0xc4.*encoding="):
        cc.read_tree(path)
    with pytest.raises(ValueError, match="line 3, column 1: .*'ascii'"):
        cc.read_tree(path, encoding="ascii")
    with open(path, encoding="utf-8") as file, pytest.raises(ValueError, match="encoding="):
        cc.read_tree(file)
    with pytest.raises(LookupError):
        cc.read_tree(path, encoding="no such")
    with pytest.raises(ValueError, match='encoding="utf-32"'):
        cc.read_tree(saved(NEWICK.encode("utf-32")))
    for encoding in ("cp1252", "mac_roman", "utf-32", "utf-16", "gb18030"):
        assert is_right(cc.read_tree(saved(NEXUS.encode(encoding)), encoding=encoding))


def test_a_truncated_or_damaged_download_is_refused(saved):
    whole = gzip.compress(NEWICK.encode())
    for content in [*(whole[:size] for size in range(2, len(whole))), whole[:-8] + bytes(8)]:
        with pytest.raises(ValueError, match="file.txt.*truncated or damaged"):
            cc.read_tree(saved(content))
    with pytest.raises(ValueError, match="bzip2"):
        cc.read_tree(saved(bz2.compress(NEWICK.encode())))


def test_a_compression_bomb_is_refused(saved):
    path = saved(gzip.compress(b"(A,B") + gzip.compress(b" " * 2**24) * 2000)
    with pytest.raises(ValueError, match="decompressed size is past the limit"):
        cc.read_tree(path)


def test_read_trees_yields_each_tree_before_a_fault(saved):
    trees = cc.read_trees(saved(b"(A,B);(C,D);\n\n(E,F"))
    assert [next(trees).name(1), next(trees).name(1)] == ["A", "C"]
    with pytest.raises(ValueError, match="line 3"):
        next(trees)
    assert list(trees) == []


def test_an_exception_from_the_file_comes_through():
    class Failing(io.BytesIO):
        def read(self, size):
            return super().read(size) or (b"" if size == 0 else 1 / 0)

    with pytest.raises(ZeroDivisionError):
        cc.read_tree(Failing(b"(A,B"))


@needs_linux
def test_read_trees_holds_one_tree_at_a_time(saved):
    tree = "(" + ",".join(f"tip{i}:0.123456789" for i in range(500)) + ");\n"
    path = saved(tree.encode() * 10_000)
    code = """
        import sys, concestor as cc
        from twins import cap_memory
        cap_memory(30 * 2**20)
        print(sum(map(len, cc.read_trees(sys.argv[1]))))
    """
    assert run_python(code, path) == str(501 * 10_000)
