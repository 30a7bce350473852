"""Under any cap on memory, every constructor and reader gives its answer or a `MemoryError`."""

import os

import signatures
from marks import needs_linux
from twins import run_python

SETUP = """
    import gzip, pickle, resource, networkx as nx, numpy as np, pyarrow as pa, concestor as cc
    from pathlib import Path
    from twins import cap_memory, hold_free_memory, random_parents
    folder, n = Path(sys.argv[1]), 100_000
    parents, ids = random_parents(n), np.arange(n)
    words = [f"node {i}" for i in range(n)]
    above = [None if parent < 0 else words[parent] for parent in parents]
    tree = cc.Tree(parents, lengths=ids, names=words)
    dag = cc.Dag.from_edges(child=ids, parent=parents)
    text, pickled, arrow = tree.to_newick(), pickle.dumps(tree), pa.array(words)
    noted = "(" + ",".join(f"a[&k{i}=1]" for i in range(300_000)) + ");"
    annotated = cc.Tree.from_newick(noted, annotations=True)
    lineages = [f"d__{i % 3};p__{i % 99};s__{i}" for i in range(n)]
    linkage = np.stack([np.r_[0, ids[:-2] + n], ids[1:], ids[1:], ids[1:] + 1], axis=1) * 1.0
    graph = nx.DiGraph(zip(range(n // 4), range(1, n // 4)))
    tree.save(folder / "saved")
    (folder / "tree.gz").write_bytes(gzip.compress(text.encode(), 1))
    (folder / "trees.nex").write_text(f"#NEXUS\\nbegin trees; tree one = {text} end;")
    terms = (f"[Term]\\nid: X:{i}\\nname: x{i}\\nis_a: X:{i // 2}\\n" for i in range(n))
    (folder / "terms.obo").write_text("".join(terms))
    taxa = range(1, n)
    nodes = (f"{i}\\t|\\t{i // 2 or 1}\\t|\\tclade\\t|\\n" for i in taxa)
    (folder / "nodes.dmp").write_text("".join(nodes))
    names = (f"{i}\\t|\\tx{i}\\t|\\t\\t|\\tscientific name\\t|\\n" for i in taxa)
    (folder / "names.dmp").write_text("".join(names))
"""

JOBS = [
    "cc.Tree(parents).ancestor(ids, 1)",
    "cc.Tree(parents, method='plus_minus_one').euler_tour()",
    "cc.Tree(parents, no_parent=-2 - np.arange(300_000))",
    "cc.Tree.from_edges(child=ids << 30, parent=parents << 30, no_parent=-1 << 30)",
    "cc.Tree.from_edges(child=arrow, parent=above).lca(words, arrow)",
    "cc.Tree.from_undirected(ids[1:], ids[:-1], root=0)",
    "cc.Tree.from_linkage(linkage)",
    "cc.Tree.from_networkx(graph)",
    "cc.Tree.from_newick(text).to_newick()",
    "cc.Tree.from_newick(noted, annotations=True)",
    "annotated.annotations",
    "cc.cartesian_tree(parents)",
    "tree.lca_by(words, ids, fraction=0.6)",
    "tree.induced(ids).distance_matrix(ids[:999])",
    "cc.Taxonomy.from_edges(child=words, parent=above, ranks=['clade'] * n)",
    "cc.Taxonomy.from_lineages(lineages).locate(lineages)",
    "cc.Dag.from_edges(child=words, parent=above, names=words)",
    "cc.Dag.from_networkx(graph)",
    "cc.Dag.from_newick(text)",
    "dag.similarity(dag.information_content(words, ids))",
    "cc.RangeMin(parents, method='cartesian').min(ids, n)",
    "cc.RangeMax(parents, copy=False).argmax(ids, n)",
    "cc.DynamicRangeMin(ids.tolist())",
    "cc.DynamicRangeMax(parents).update(ids, ids)",
    "cc.RangeDistinct(words).first_occurrences(0, n)",
    "cc.SuffixIndex(parents << 30).suffix_array",
    "cc.rolling_argmin(parents, 9, by=ids, groups=[arrow, ids])",
    "cc.read_tree(folder / 'tree.gz')",
    "list(cc.read_trees(folder / 'trees.nex'))",
    "cc.read_obo(folder / 'terms.obo')",
    "cc.read_taxdump(folder)",
    "cc.load(folder / 'saved', mmap=False)",
    "pickle.dumps(pickle.loads(pickled))",
]


def test_every_constructor_and_reader_has_a_job():
    for name, entry in signatures.interface().items():
        is_class = "bases" in entry and "parameters" in entry
        is_own = not name.startswith(("dask.", "Taxonomy", "EulerTour")) or "from_lineages" in name
        if is_own and (is_class or ".from_" in name or name.startswith(("read_", "load"))):
            assert any(f"cc.{name}(" in job for job in JOBS), name


@needs_linux
def test_running_out_of_memory_is_a_memory_error(tmp_path):
    """Each job is tried under a rising cap, so that it fails at one allocation after another."""
    code = """
    np.setbufsize(16)  # NumPy itself crashes if it cannot allocate a ufunc's buffer.
    for job in sys.argv[2:]:
        job, spare, ballast = compile(job, "job", "eval"), 2**18, hold_free_memory()
        for failures in range(99):
            cap_memory(spare)
            try:
                eval(job)
                break
            except MemoryError:
                spare += 2**18 + spare // 6
            finally:
                resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
        print(failures)
        del ballast
    """
    # Each large block is then a mapping of its own, which counts against the cap.
    eager = os.environ | {"MALLOC_MMAP_THRESHOLD_": "65536", "MALLOC_ARENA_MAX": "1"}
    printed = run_python(SETUP + code, tmp_path, *JOBS, env=eager).split()
    failures = dict(zip(JOBS, map(int, printed), strict=True))
    assert {job: count for job, count in failures.items() if not 0 < count < 98} == {}
