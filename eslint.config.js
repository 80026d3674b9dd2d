import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** Each folder of src/ may import only the folders before it, so data flows one way and no two form a cycle. */
const LAYERS = [
  "support",
  "ruby",
  "constants",
  "project",
  "query",
  "changes",
  "rules",
  "rails",
  "gems",
  "names",
  "renames",
  "plan",
  "checks",
  "batch",
  "verify",
  "cli",
];
/** Only the two ends touch the disk, and only the command line the terminal. */
const WITHOUT_DISK = ["constants", "query", "rules", "rails", "gems", "names", "renames", "plan", "checks"];

/** These ask src/query/ about code, and never look at a tree themselves. */
const WITHOUT_TREES = ["rules", "rails", "gems", "names", "renames"];
/** How many folders deep a layer's files may lie. */
const DEPTHS = [1, 2, 3];

/** Layers have folders named like other layers, such as project/gems/, so each depth has its own way up to src/. */
function boundaries(layer, depth) {
  const above = LAYERS.slice(LAYERS.indexOf(layer) + 1);
  const patterns = [
    {
      regex: `^(\\.\\./){${depth}}(${[...above, "index\\.js"].join("|")})(/|$)`,
      message: `src/${layer} comes before it.`,
    },
  ];
  if (WITHOUT_TREES.includes(layer))
    patterns.push({ regex: "ruby/(tree/(navigate|syntax)|parse)\\.js", message: "Ask src/query/ instead." });
  if (LAYERS.indexOf(layer) < LAYERS.indexOf("batch")) {
    patterns.push({ regex: "transforms/|toolkit\\.js", message: "The engine knows no particular transform." });
  }
  if (WITHOUT_DISK.includes(layer))
    patterns.push({ regex: "^node:(fs|child_process)", message: "Read files through the project." });
  return {
    files: [`src/${layer}/${"*/".repeat(depth - 1)}*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  { ignores: ["dist", "fixtures"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: {
      globals: {
        process: "readonly",
        console: "readonly",
        Buffer: "readonly",
        URL: "readonly",
        require: "readonly",
        WebAssembly: "readonly",
      },
    },
    rules: { "no-control-regex": "off", "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["src/**", "transforms/**"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/require-await": "off",
    },
  },
  {
    files: ["src/**", "transforms/**"],
    ignores: ["src/cli/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["exit", "stdout", "stderr"].map((property) => ({ object: "process", property })),
      ],
    },
  },
  {
    files: ["bin/**"],
    languageOptions: { sourceType: "commonjs", globals: { __dirname: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  LAYERS.flatMap((layer) => DEPTHS.map((depth) => boundaries(layer, depth))),
  {
    files: ["transforms/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            { regex: "^(?!\\./|(\\.\\./)+src/toolkit\\.js$)", message: "A transform uses the public API alone." },
          ],
        },
      ],
    },
  },
);
