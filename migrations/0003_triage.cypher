// The queue is read in lanes, one per status, each already in order: a page costs the same however many alerts there are.
CREATE INDEX alert_status_score IF NOT EXISTS FOR (alert:Alert) ON (alert.status, alert.score, alert.id);
CREATE INDEX alert_status_created IF NOT EXISTS FOR (alert:Alert) ON (alert.status, alert.created, alert.id);
CREATE INDEX alert_detector_score IF NOT EXISTS
  FOR (alert:Alert) ON (alert.detector, alert.status, alert.score, alert.id);
CREATE INDEX alert_detector_created IF NOT EXISTS
  FOR (alert:Alert) ON (alert.detector, alert.status, alert.created, alert.id);
CREATE INDEX alert_assignee_score IF NOT EXISTS
  FOR (alert:Alert) ON (alert.assignee, alert.status, alert.score, alert.id);
CREATE INDEX alert_assignee_created IF NOT EXISTS
  FOR (alert:Alert) ON (alert.assignee, alert.status, alert.created, alert.id);
CREATE INDEX alert_last_payment IF NOT EXISTS FOR (alert:Alert) ON (alert.last_payment, alert.first_payment);
CREATE INDEX alert_case IF NOT EXISTS FOR (alert:Alert) ON (alert.case_id);
DROP INDEX alert_score IF EXISTS;
DROP INDEX alert_created IF EXISTS;

CREATE CONSTRAINT alert_case_id IF NOT EXISTS FOR (found:AlertCase) REQUIRE found.id IS UNIQUE;
CREATE CONSTRAINT allowance_id IF NOT EXISTS FOR (entry:Allowance) REQUIRE entry.id IS UNIQUE;

CREATE CONSTRAINT audit_id IF NOT EXISTS FOR (entry:Audit) REQUIRE entry.id IS UNIQUE;
CREATE INDEX audit_subject IF NOT EXISTS FOR (entry:Audit) ON (entry.subject, entry.id);

CREATE CONSTRAINT parameter_set_version IF NOT EXISTS
  FOR (saved:ParameterSet) REQUIRE (saved.detector, saved.name, saved.version) IS UNIQUE;
CREATE CONSTRAINT backtest_id IF NOT EXISTS FOR (backtest:Backtest) REQUIRE backtest.id IS UNIQUE;

CREATE CONSTRAINT destination_name IF NOT EXISTS FOR (destination:Destination) REQUIRE destination.name IS UNIQUE;
CREATE CONSTRAINT delivery_id IF NOT EXISTS FOR (delivery:Delivery) REQUIRE (delivery.destination, delivery.id) IS UNIQUE;
CREATE INDEX delivery_due IF NOT EXISTS FOR (delivery:Delivery) ON (delivery.destination, delivery.due);
