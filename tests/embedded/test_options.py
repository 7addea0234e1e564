import psutil
import pytest

from ringwatch.embedded import ports
from ringwatch.embedded.options import GIB, MIB, Options, machine_memory


@pytest.mark.parametrize(
    ("membership", "limits", "expected"),
    [
        ("0::/", {"memory.max": 600 * MIB}, 600 * MIB),
        ("0::/jobs/ours", {"jobs/ours/memory.max": "max", "jobs/memory.max": 700 * MIB}, 700 * MIB),
        ("5:cpu:/other\n4:memory:/docker/abc", {"memory/memory.limit_in_bytes": 800 * MIB}, 800 * MIB),
        ("4:memory:/", {"memory/memory.limit_in_bytes": 2**63 - 4096}, psutil.virtual_memory().total),
    ],
)
def test_memory_is_the_tightest_limit_above_the_process(tmp_path, membership, limits, expected):
    files = {f"sys/fs/cgroup/{name}": limit for name, limit in limits.items()} | {"proc/self/cgroup": membership}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")

    assert machine_memory(tmp_path) == expected


def test_a_system_without_cgroups_has_all_its_memory(tmp_path):
    assert machine_memory(tmp_path) == psutil.virtual_memory().total


@pytest.mark.parametrize(
    ("memory", "heap", "page_cache"),
    [(GIB, 512 * MIB, GIB // 5), (20 * GIB, 5 * GIB, 4 * GIB), (1024 * GIB, 16 * GIB, 32 * GIB)],
)
def test_sizes_follow_the_machine(sandbox, memory, heap, page_cache):
    assert (Options().heap_bytes(memory), Options().page_cache_bytes(memory)) == (heap, page_cache)


def test_sizes_can_be_set(sandbox):
    (sandbox / ".env").write_text("RINGWATCH_HEAP=1.5G\nRINGWATCH_PAGE_CACHE=300 MB\n")

    assert (Options().heap_bytes(64 * GIB), Options().page_cache_bytes(64 * GIB)) == (1536 * MIB, 300 * MIB)


@pytest.mark.parametrize(
    ("name", "value"),
    [("HEAP", "4"), ("HEAP", "lots"), ("HEAP", "1m"), ("PAGE_CACHE", "-1g"), ("MAVEN_MIRROR", "some/folder")],
)
def test_a_wrong_setting_is_named(offline_cli, monkeypatch, name, value):
    monkeypatch.setenv(f"RINGWATCH_{name}", value)

    result = offline_cli("db", "start")

    assert result.exit_code == 2
    assert f"RINGWATCH_{name}" in result.stderr


def test_ports_that_are_taken_or_promised_to_another_home_are_passed_over(taken_port):
    chosen = ports.choose(ports.Ports(taken_port, taken_port), reserved={taken_port + 1})

    assert taken_port + 1 < chosen.bolt < chosen.http
