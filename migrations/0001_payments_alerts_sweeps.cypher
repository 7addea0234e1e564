CREATE CONSTRAINT customer_id IF NOT EXISTS FOR (customer:Customer) REQUIRE customer.id IS UNIQUE;
CREATE CONSTRAINT trx_id IF NOT EXISTS FOR (trx:Trx) REQUIRE trx.id IS UNIQUE;
CREATE CONSTRAINT product_id IF NOT EXISTS FOR (product:Product) REQUIRE product.id IS UNIQUE;

// A hop seeks one of these and so reads its own window alone, however long the customer's history is.
CREATE INDEX trx_time IF NOT EXISTS FOR (trx:Trx) ON (trx.time);
CREATE INDEX trx_incoming IF NOT EXISTS FOR (trx:Trx) ON (trx.receiver, trx.time);
CREATE INDEX trx_outgoing IF NOT EXISTS FOR (trx:Trx) ON (trx.sender, trx.time);
CREATE INDEX trx_pair IF NOT EXISTS FOR (trx:Trx) ON (trx.sender, trx.receiver, trx.time);

CREATE CONSTRAINT lock_name IF NOT EXISTS FOR (lock:Lock) REQUIRE lock.name IS UNIQUE;
CREATE CONSTRAINT ledger_id IF NOT EXISTS FOR (ledger:Ledger) REQUIRE ledger.id IS UNIQUE;
CREATE INDEX arrival_number IF NOT EXISTS FOR (arrival:Arrival) ON (arrival.number);
CREATE INDEX arrival_day IF NOT EXISTS FOR (arrival:Arrival) ON (arrival.day);
CREATE CONSTRAINT rate_key IF NOT EXISTS FOR (rate:Rate) REQUIRE (rate.currency, rate.day) IS UNIQUE;

CREATE CONSTRAINT alert_id IF NOT EXISTS FOR (alert:Alert) REQUIRE alert.id IS UNIQUE;
CREATE INDEX alert_score IF NOT EXISTS FOR (alert:Alert) ON (alert.score, alert.id);
CREATE INDEX alert_created IF NOT EXISTS FOR (alert:Alert) ON (alert.created, alert.id);
CREATE INDEX alert_detector IF NOT EXISTS FOR (alert:Alert) ON (alert.detector);

CREATE CONSTRAINT sweep_id IF NOT EXISTS FOR (sweep:Sweep) REQUIRE sweep.id IS UNIQUE;
CREATE INDEX sweep_status IF NOT EXISTS FOR (sweep:Sweep) ON (sweep.status);
CREATE CONSTRAINT cursor_key IF NOT EXISTS FOR (cursor:Cursor) REQUIRE cursor.key IS UNIQUE;
CREATE CONSTRAINT schedule_name IF NOT EXISTS FOR (schedule:Schedule) REQUIRE schedule.name IS UNIQUE;
CREATE CONSTRAINT key_hash IF NOT EXISTS FOR (key:ApiKey) REQUIRE key.hash IS UNIQUE;
