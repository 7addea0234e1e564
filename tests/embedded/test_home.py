"""The swap of one store for another, ended after each of its steps in turn."""

import os
from itertools import count

import pytest

from ringwatch.embedded.home import Home
from ringwatch.embedded.ports import USUAL

FILES = ("databases/neo4j/nodes", "databases/neo4j/index/ids", "transactions/neo4j/log")


class Killed(BaseException):
    pass


def fill(data, text):
    for name in (*FILES, f"transactions/neo4j/only-{text}"):
        (data / name).parent.mkdir(parents=True, exist_ok=True)
        (data / name).write_text(text)


def kill_after(patch, steps):
    taken = count()

    def fatal(step):
        def run(*arguments, **options):
            if next(taken) >= steps:
                raise Killed
            return step(*arguments, **options)

        return run

    for name in ("rename", "unlink", "rmdir", "mkdir"):
        patch.setattr(os, name, fatal(getattr(os, name)))


def test_a_swap_ended_at_any_step_leaves_one_whole_store(tmp_path):
    outcomes, finished = [], False
    while not finished:
        home = Home(tmp_path / str(len(outcomes)))
        fill(home.data, "old")
        fill(home.scratch / "data", "new")
        with pytest.MonkeyPatch.context() as patch:
            kill_after(patch, len(outcomes))
            try:
                home.adopt(home.scratch / "data")
                finished = True
            except Killed:
                pass

        assert home.has_store()
        home.mend()

        texts = [file.read_text() for file in home.path.rglob("*") if file.is_file()]
        assert texts in (["old"] * 4, ["new"] * 4)
        assert all((home.data / name).exists() for name in FILES)
        outcomes.append(texts[0])
    assert outcomes[0] == "old"
    assert outcomes.count("new") > 10
    assert outcomes == sorted(outcomes, reverse=True)


def test_a_killed_first_start_drops_only_what_it_was_creating(tmp_path):
    home = Home(tmp_path)
    fill(home.data, "restored")
    home.prepare_start()
    (home.data / "databases/system").mkdir()

    home.mend()

    assert not (home.data / "databases/system").exists()
    assert (home.data / FILES[0]).read_text() == "restored"


@pytest.mark.parametrize("text", ["", "7687", "a,b", "0,99999"])
def test_a_damaged_record_of_ports_gives_the_usual_ones(tmp_path, text):
    (tmp_path / "ports").write_text(text)

    assert Home(tmp_path).last_ports() == USUAL
