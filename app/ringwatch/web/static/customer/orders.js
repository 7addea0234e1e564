import { ordersCard } from "../parts/order.js";

export default async ({ id }) =>
  (await ordersCard("Odd orders", { customer: id, flagged: true })) ?? ordersCard("Orders", { customer: id });
