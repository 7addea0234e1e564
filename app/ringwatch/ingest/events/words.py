"""The names that logs give to our fields, as columns or as attributes. The first that a file has is taken."""

from ringwatch.ingest.readers import name_key

_NAMES = {
    "case": "case:concept:name, case id, case, case key, case number, case no, case name, trace id, trace, "
    "process instance, process instance id, order id, order, order number, order no, fall id, vorgang",
    "activity": "concept:name, activity, activity name, activity en, event name, event, task, task name, action, step, "
    "workflow model element, aktivität, activité, actividad, aktivitas, event type, activity id",
    "time": "time:timestamp, complete timestamp, end timestamp, timestamp, complete time, completion time, end time, "
    "timestamp complete, time complete, completed at, ended at, complete, completed, end, event time, event timestamp, "
    "datetime, end date, time, event date, date, created at, zeitstempel, waktu",
    "start": "start timestamp, start time, timestamp start, time start, started at, start, started, start date, begin",
    "lifecycle": "lifecycle:transition, lifecycle, transition, event type",
    "resource": "org:resource, resource, originator, performer, user, employee",
    "instance": "concept:instance, activity instance, activity instance id",
    "customer": "customer, customer id, case:customer, case:customer id, buyer, buyer id",
    "payment": "payment, payment id, case:payment, case:payment id, transaction id, trx id, transaction",
}
NAMES = {field: tuple(map(name_key, names.split(","))) for field, names in _NAMES.items()}
