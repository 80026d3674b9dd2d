import type * as Crypto from "node:crypto";
import { lazy } from "./lazy.js";

const crypto = lazy<typeof Crypto>("node:crypto");

export function hashing(algorithm: "sha1" | "sha256"): Crypto.Hash {
  return crypto().createHash(algorithm);
}
