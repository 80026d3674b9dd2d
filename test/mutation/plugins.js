import { declareClassPlugin, declareValuePlugin, PluginKind } from "@stryker-mutator/api/plugin";
import { messages, Sample, Survivors } from "./mutants.js";
import { WarmRunner } from "./warm-runner.js";

export const strykerPlugins = [
  declareClassPlugin(PluginKind.TestRunner, "warm", WarmRunner),
  declareValuePlugin(PluginKind.Ignore, "messages", messages),
  declareClassPlugin(PluginKind.Checker, "sample", Sample),
  declareClassPlugin(PluginKind.Reporter, "survivors", Survivors),
];
