CREATE INDEX customer_community IF NOT EXISTS FOR (customer:Customer) ON (customer.community);
CREATE CONSTRAINT community_id IF NOT EXISTS FOR (community:Community) REQUIRE community.id IS UNIQUE;
CREATE CONSTRAINT analysis_id IF NOT EXISTS FOR (analysis:Analysis) REQUIRE analysis.id IS UNIQUE;
CREATE CONSTRAINT model_version IF NOT EXISTS FOR (model:Model) REQUIRE model.version IS UNIQUE;
