import pytest

from ringwatch.domain.errors import TooLargeError
from ringwatch.graph import gds
from ringwatch.graph.client import query


def project(graph, name):
    gds.run(graph, "RETURN gds.graph.project($name, 1, 2)", {"name": name})


def projections(graph):
    return {row["name"] for row in gds.run(graph, query("gds/names"), {"prefix": gds.PREFIX})}


def test_a_projection_does_not_outlive_a_failure(graph):
    with pytest.raises(ZeroDivisionError), gds.projection(graph, nodes=2, relationships=1) as name:
        project(graph, name)
        project(graph, f"{name}-second")
        assert len(projections(graph)) == 2
        raise ZeroDivisionError
    assert projections(graph) == set()


def test_orphans_go_and_projections_in_use_stay(graph):
    with gds.projection(graph, nodes=2, relationships=1) as name:
        project(graph, name)
        project(graph, f"{gds.PREFIX}left-by-a-killed-process")
        assert gds.drop_orphans(graph) == [f"{gds.PREFIX}left-by-a-killed-process"]
        assert projections(graph) == {name}


def test_a_graph_too_large_for_the_heap_is_refused_beforehand(graph):
    with pytest.raises(TooLargeError, match="RINGWATCH_HEAP"), gds.projection(graph, nodes=10**9, relationships=10**10):
        pytest.fail("the projection was allowed")
