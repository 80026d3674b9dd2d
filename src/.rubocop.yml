inherit_from: ../gem/.rubocop.yml

# `renest verify` asks Ruby where a constant was defined, which it can tell from this version on.
AllCops:
  TargetRubyVersion: 2.7

# Describing a project is one question after another to Rails, and each counts as a branch.
Metrics/AbcSize:
  Max: 35

Metrics/CyclomaticComplexity:
  Max: 12

Metrics/PerceivedComplexity:
  Max: 12
