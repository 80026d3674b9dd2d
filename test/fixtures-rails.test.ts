import { testFixtures } from "./support/fixtures.js";

testFixtures("rails");
