import type * as Yaml from "yaml";
import { lazy } from "./lazy.js";

export const yaml = lazy<typeof Yaml>("yaml");
