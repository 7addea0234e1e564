import { orderCards } from "../parts/order.js";

export const flow = false;

export default ({ evidence }) => orderCards(evidence);
