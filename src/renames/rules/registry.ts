import { activeAdmin } from "../../gems/active-admin.js";
import { administrate } from "../../gems/administrate.js";
import { cancancan } from "../../gems/cancancan.js";
import { decentExposure } from "../../gems/decent-exposure.js";
import { devise } from "../../gems/devise.js";
import { draper } from "../../gems/draper.js";
import { fabrication } from "../../gems/fabrication.js";
import { factoryBot } from "../../gems/factory-bot.js";
import { graphql } from "../../gems/graphql.js";
import { haml } from "../../gems/haml.js";
import { mongoid } from "../../gems/mongoid/mongoid.js";
import { observers } from "../../gems/observers.js";
import { pairedClasses } from "../../gems/paired-classes.js";
import { pundit } from "../../gems/pundit/pundit.js";
import { delayedJob, resque, sidekiq } from "../../gems/queues.js";
import { flipper } from "../../gems/rows/flipper.js";
import { audited, paperTrail } from "../../gems/rows/histories.js";
import { friendlyId, taggable } from "../../gems/rows/lookups.js";
import { noticed } from "../../gems/rows/noticed.js";
import { publicActivity } from "../../gems/rows/public-activity.js";
import { sequel } from "../../gems/sequel.js";
import { activeModelSerializers } from "../../gems/serializers/serializers.js";
import { carrierwave, shrine } from "../../gems/uploads.js";
import { viewComponent } from "../../gems/view-component.js";
import { controllerName } from "../../names/controller-name-rule.js";
import { actionCable } from "../../rails/action-cable.js";
import { classSettings } from "../../rails/class-settings.js";
import { controllerHelpers } from "../../rails/companions/controller-helpers.js";
import { testClasses } from "../../rails/companions/test-classes.js";
import { localeFiles } from "../../rails/i18n/locale-files.js";
import { localeLookups } from "../../rails/i18n/locale-lookups.js";
import { globalIds } from "../../rails/jobs/global-ids.js";
import { queuedJobs } from "../../rails/jobs/queued-jobs.js";
import { mailboxes } from "../../rails/mailboxes.js";
import { railtieNames } from "../../rails/railties.js";
import { associationOptions } from "../../rails/records/association-options.js";
import { delegatedTypes } from "../../rails/records/delegated-types.js";
import { fixtures } from "../../rails/records/fixtures.js";
import { migrationFiles } from "../../rails/records/migration-files.js";
import { modelName } from "../../rails/records/model-name.js";
import { serializedColumns } from "../../rails/records/serialized-columns.js";
import { storedNames } from "../../rails/records/stored-names.js";
import { tableNames } from "../../rails/records/table-names.js";
import { typeReads } from "../../rails/records/type-reads.js";
import { tableFixtures } from "../../rails/tables/table-fixtures.js";
import { tableLeftovers } from "../../rails/tables/table-leftovers.js";
import { tableQueries } from "../../rails/tables/table-queries.js";
import { tableSettings } from "../../rails/tables/table-settings.js";
import { validators } from "../../rails/records/validators.js";
import { controllerOptions } from "../../rails/routing/controller-options.js";
import { mounts } from "../../rails/routing/mounts.js";
import { routes } from "../../rails/routing/routes.js";
import { wrappedParameters } from "../../rails/routing/wrapped-parameters.js";
import { formBuilders } from "../../rails/views/form-builders.js";
import { helperCalls } from "../../rails/views/helper-calls.js";
import { helpers } from "../../rails/views/helpers.js";
import { partialPaths } from "../../rails/views/partial-paths.js";
import { renderPaths } from "../../rails/views/render-paths.js";
import { templateDependencies } from "../../rails/views/template-dependencies.js";
import { viewFiles } from "../../rails/views/view-files.js";
import { viewSpecs } from "../../rails/views/view-specs.js";
import type { BuiltInRule } from "../../rules/rule.js";

/** Every rule that renest brings. They run in the order that their `after` lists demand, and otherwise in this one. */
export const BUILT_IN_RULES: readonly BuiltInRule[] = [
  testClasses,
  controllerHelpers,

  tableNames,
  tableSettings,
  tableQueries,
  tableFixtures,
  tableLeftovers,
  associationOptions,
  delegatedTypes,
  modelName,
  fixtures,
  migrationFiles,
  storedNames,
  typeReads,
  serializedColumns,
  validators,

  queuedJobs,
  globalIds,

  railtieNames,
  classSettings,
  actionCable,
  mailboxes,

  routes,
  mounts,
  wrappedParameters,
  controllerName,
  controllerOptions,

  viewFiles,
  viewSpecs,
  partialPaths,
  helperCalls,
  renderPaths,
  templateDependencies,
  formBuilders,
  helpers,

  pundit,
  cancancan,
  decentExposure,
  observers,
  activeModelSerializers,
  graphql,
  carrierwave,
  shrine,
  sidekiq,
  delayedJob,
  resque,
  paperTrail,
  audited,
  friendlyId,
  taggable,
  flipper,
  publicActivity,
  noticed,
  viewComponent,
  draper,
  haml,
  administrate,
  activeAdmin,
  sequel,
  mongoid,

  localeFiles,
  localeLookups,

  devise,
  fabrication,
  factoryBot,
  pairedClasses,
];
