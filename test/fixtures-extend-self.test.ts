import { testFixtures } from "./support/fixtures.js";

testFixtures("extend-self");
