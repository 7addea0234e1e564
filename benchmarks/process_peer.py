"""pm4py's side of the process benchmarks. pm4py is AGPL, so this runs under an interpreter that has it installed apart.

    PEER_PYTHON -I benchmarks/process_peer.py LOG.xes NET.pnml

It prints one JSON object: the seconds taken, and each case's optimal number of extra and missing steps.
"""

import json
import sys
import time


def main(log_path: str, net_path: str) -> None:
    import pm4py
    from pm4py.algo.conformance.alignments.petri_net import algorithm as alignments

    quiet = {"show_progress_bar": False}
    began = time.perf_counter()
    events = pm4py.read_xes(log_path, **quiet)
    if "lifecycle:transition" in events:
        # A net speaks of steps, and a step stands where it completes.
        events = events[events["lifecycle:transition"].str.lower() == "complete"]
    read = time.perf_counter()
    cases = events.groupby("case:concept:name", sort=False)["concept:name"].agg(tuple)
    variants = list(set(cases))
    log = pm4py.objects.log.obj
    traces = log.EventLog([log.Trace([log.Event({"concept:name": name}) for name in each]) for each in variants])
    net = pm4py.read_pnml(net_path, auto_guess_final_marking=True)
    options = quiet | {"enable_best_worst_cost": False}
    found = alignments.apply_log(traces, *net, parameters=options, variant=alignments.VERSION_DIJKSTRA_LESS_MEMORY)
    # pm4py charges 10,000 for a move that does not fit, and 1 for a silent one.
    costs = {variant: int(each["cost"]) // 10_000 for variant, each in zip(variants, found, strict=True)}
    answer = {"version": pm4py.__version__, "read": read - began, "align": time.perf_counter() - read}
    print(json.dumps(answer | {"costs": {str(case): costs[variant] for case, variant in cases.items()}}))


if __name__ == "__main__":
    main(*sys.argv[1:])
