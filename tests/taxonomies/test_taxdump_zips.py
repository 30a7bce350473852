"""The ways in which a zip archive can hold a dump."""

import io
import struct
import zipfile

import pytest

import concestor as cc

NODES = b"1\t|\t1\t|\tno rank\t|\n2\t|\t1\t|\tgenus\t|\n"
# Offsets in a file's record in the archive's directory.
FLAGS, METHOD, CHECKSUM, SIZE = 8, 10, 16, 24


def zipped(method, *versions, level=None, zip64=False):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method, compresslevel=level) as archive:
        for version in versions or [NODES]:
            with archive.open("nodes.dmp", "w", force_zip64=zip64) as file:
                file.write(version)
    return out.getvalue()


def altered(archive, field, number):
    archive = bytearray(archive)
    struct.pack_into("<H", archive, archive.index(b"PK\1\2") + field, number)
    return archive


@pytest.mark.parametrize(
    "archive",
    [
        zipped(zipfile.ZIP_STORED),
        zipped(zipfile.ZIP_DEFLATED, zip64=True),
        zipped(zipfile.ZIP_DEFLATED) + bytes(2 << 20),
        # Blocks that are not compressed are the same in Deflate and in Deflate64.
        altered(zipped(zipfile.ZIP_DEFLATED, level=0), METHOD, 9),
    ],
    ids=["stored", "zip64", "padded", "deflate64"],
)
def test_every_kind_of_member_is_read(archive):
    assert cc.read_taxdump(io.BytesIO(archive)).ids.tolist() == [1, 2]


def test_a_file_that_was_added_again_replaces_the_first():
    with pytest.warns(UserWarning, match="Duplicate name"):
        archive = zipped(zipfile.ZIP_DEFLATED, NODES.replace(b"2", b"3"), NODES)
    assert cc.read_taxdump(io.BytesIO(archive)).ids.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("field", "number", "cause"),
    [
        (FLAGS, 1, "nodes.dmp is encrypted"),
        (METHOD, 12, "nodes.dmp has the compression .*BZIP2"),
        (CHECKSUM, 0, "checksum of nodes.dmp"),
        (SIZE, len(NODES) + 1, "declared size"),
    ],
)
def test_a_member_that_cannot_be_trusted_is_refused(field, number, cause):
    with pytest.raises(ValueError, match=cause):
        cc.read_taxdump(io.BytesIO(altered(zipped(zipfile.ZIP_DEFLATED), field, number)))
