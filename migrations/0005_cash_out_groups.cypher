CREATE CONSTRAINT cash_out_group_id IF NOT EXISTS FOR (cash_out:CashOutGroup) REQUIRE cash_out.id IS UNIQUE;
