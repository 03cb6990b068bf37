/* The case file: reading, defaults, overrides and refusals. */
#include "core/casetree.h"
#include "core/files.h"
#include "core/functions.h"
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <unistd.h>

#include <cmocka.h>

#define ROWS                                                                                                 \
  "rows:\n"                                                                                                  \
  "  - {name: stator, blades: 36, blade: blade.curve}\n"                                                     \
  "  - {name: rotor, blades: 41, rpm: -3500, blade: /blade.curve}\n"
#define STAGE ROWS "inlet: {total_pressure: 1.5e5, total_temperature: 300}\noutlet: {pressure: 1e5}\n"

static PetscErrorCode LoadBytes(const char *bytes, size_t size, const char *setting, Case **loaded)
{
  PetscCall(FileWriteBytes("./case.yaml", bytes, size));
  return CaseLoad("./case.yaml", setting != NULL, &setting, loaded);
}

static Case *Load(const char *text, const char *setting)
{
  Case *loaded = NULL;
  if (LoadBytes(text, strlen(text), setting, &loaded)) fail_msg("%s", ErrorMessage());
  return loaded;
}

static void AssertBadInput(PetscErrorCode code, const char *expected)
{
  assert_int_equal(ErrorStatus(code), STATUS_BAD_INPUT);
  if (!strstr(ErrorMessage(), expected)) fail_msg("'%s' lacks '%s'", ErrorMessage(), expected);
}

static void AssertRefused(const char *text, const char *setting, const char *expected)
{
  Case *loaded = NULL;
  AssertBadInput(LoadBytes(text, strlen(text), setting, &loaded), expected);
  assert_null(loaded);
}

static void ValuesAndDefaultsAreRead(void **state)
{
  Case *loaded = Load(STAGE "model: Euler\nfluid:\nsolver: {tolerance: 1.0D-9}\n", NULL);
  const CaseNode *root = CaseRoot(loaded);
  (void)state;
  assert_true(CaseReal(root, "inlet.total_pressure") == 150000 && CaseReal(root, "solver.tolerance") == 1e-9);
  assert_true(CaseReal(root, "fluid.gamma") == 1.4 && !CaseIsGiven(root, "fluid.gamma"));
  assert_true(isnan(CaseReal(root, "fluid.viscosity")) && CaseIs(root, "model", "euler"));
  assert_int_equal(CaseCount(root, "rows"), 2);
  assert_int_equal(CaseInt(CaseItem(root, "rows", 1), "blades"), 41);
  assert_true(CaseReal(root, "rows.rotor.rpm") == -3500 && CaseReal(root, "rows.0.rpm") == 0);
  assert_string_equal(CaseFile(root, "rows.stator.blade"), "./blade.curve");
  assert_string_equal(CaseFile(root, "rows.rotor.blade"), "/blade.curve");
  assert_int_equal(CaseShapeOf(root, "design"), CASE_ABSENT);
  assert_null(CaseItem(root, "rows", 2));
  assert_string_equal(CasePlace(root, "rows.rotor.rpm"), "./case.yaml:3: rows.rotor.rpm");
  assert_string_equal(CasePlace(root, "rows.stator.pitch"), "./case.yaml:2: rows.stator.pitch");
  CaseDestroy(&loaded);
}

static void ProfilesAreInterpolatedAndHeld(void **state)
{
  Case *loaded = Load(STAGE, "inlet.swirl_angle=[[0.25, 10], [0.5, 20], [0.75, 0]]");
  const double span[] = {0, 0.25, 0.375, 0.5, 0.625, 1}, angle[] = {10, 10, 15, 20, 10, 0};
  (void)state;
  for (int i = 0; i < 6; i++)
    assert_true(CaseProfile(CaseRoot(loaded), "inlet.swirl_angle", span[i]) == angle[i]);
  assert_true(CaseProfile(CaseRoot(loaded), "inlet.total_temperature", 0.3) == 300);
  CaseDestroy(&loaded);
}

static void OverridesReplaceAddAndRemove(void **state)
{
  const char *settings[] = {"rows.rotor.rpm=-1", "rows.rotor.rpm=-3000",        "fluid.gamma=1.3",
                            "model=null",        "objective={maximize: power}", "constraints.0.max=7"};
  const char text[] =
      STAGE "model: euler\nobjective: {minimize: loss}\nconstraints: [{function: mass_flow}]\n";
  Case *loaded;
  (void)state;
  assert_int_equal(FileWriteBytes("case.yaml", text, strlen(text)), 0);
  assert_int_equal(CaseLoad("case.yaml", 6, settings, &loaded), 0);
  const CaseNode *root = CaseRoot(loaded);
  assert_true(CaseReal(root, "rows.rotor.rpm") == -3000 && CaseReal(root, "fluid.gamma") == 1.3);
  assert_true(CaseIs(root, "model", "sa") && CaseReal(root, "constraints.0.max") == 7);
  assert_true(CaseIs(root, "objective.maximize", "power") && !CaseFind(root, "objective.minimize"));
  assert_string_equal(CasePlace(root, "objective.maximize"), "--set objective.maximize");
  CaseDestroy(&loaded);
}

static void MistakesAreNamed(void **state)
{
  static const char *const mistakes[][3] = {
      {STAGE "solver:\n  tolerence: 1e-6\n", NULL,
       "case.yaml:7: solver.tolerence: unknown key; the nearest is 'tolerance'"},
      {STAGE "model: laminer\n", NULL,
       "case.yaml:6: model: unknown value 'laminer'; the nearest is 'laminar'"},
      {STAGE "outlet: {pressure: 2}\n", NULL, "case.yaml:6: outlet: is given twice, first on line 5"},
      {STAGE "fluid: {gamma: 1,3}\n", NULL, "a comma splits a number"},
      {STAGE "fluid:\n  gamma: 1,3\n", NULL, "no separator but the point"},
      {STAGE "fluid:\n  gamma:\n", NULL, "found nothing"},
      {STAGE "fluid:\n\tgamma: 1.3\n", NULL,
       "case.yaml:7: not valid YAML: found character that cannot start any token; indent with spaces"},
      {STAGE "fluid: {gamma: 1.3\n", NULL, "starts on line 6"},
      {STAGE "fluid: \x01\n", NULL, "case.yaml:6: not valid YAML"},
      {STAGE "---\nmodel: sa\n", NULL, "second YAML document"},
      {ROWS "inlet: {total_temperature: 1}\noutlet: {pressure: 1}\n", NULL,
       "case.yaml:4: inlet.total_pressure: is missing"},
      {"# nothing\n", NULL, "is empty"},
      {"1 2 3\n", NULL, "is not a case file"},
      {STAGE, "format=2", "--set format: expected a whole number equal to 1"},
      {STAGE, "fluid.gamma=1", "expected a number above 1"},
      {STAGE, "outlet.pressure=.nan", "found '.nan'"},
      {STAGE, "outlet.pressure=0", "give more than 0"},
      {STAGE, "inlet.total_pressure=[[0, 1e5], [1, -1]]", "give more than 0"},
      {STAGE, "outlet.pressure=nan", "found 'nan'"},
      {STAGE, "outlet.pressure=1e999", "found '1e999'"},
      {STAGE, "outlet.pressure=1 bar", "no unit"},
      {STAGE, "outlet.pressure=[1]", "found a list of 1"},
      {STAGE, "outlet.pressure.x=1", "cannot be a key inside"},
      {STAGE, "outlet.pressure=", "--set outlet.pressure: is empty"},
      {STAGE, "outlet.pressure", "write key.path=value"},
      {STAGE, "outlet..pressure=1", "a key is empty"},
      {STAGE, "inlet.temperature=1", "the nearest is 'total_temperature'"},
      {STAGE, "inlet.swirl_angle=[[0.5, 1], [0.2, 1]]", "spans must rise"},
      {STAGE, "inlet.swirl_angle=[[0, 1], [1, 95]]", "below 90"},
      {STAGE, "inlet.swirl_angle=[[0, 1, 2]]", "a list of 2 numbers"},
      {STAGE, "inlet.swirl_angle=[]", "found a list of 0"},
      {STAGE, "rows.roter.rpm=1", "the nearest is 'rotor'"},
      {STAGE, "rows.rotor.blades=40.5", "a whole number"},
      {STAGE, "rows.rotor.blades=1e12", "a whole number"},
      {STAGE, "rows.rotor.name=stator", "'stator' is used twice"},
      {STAGE, "rows.rotor.name=a.b", "a name is"}};
  (void)state;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(mistakes); i++)
    AssertRefused(mistakes[i][0], mistakes[i][1], mistakes[i][2]);
}

static void AliasesWorkButBombsAreRefused(void **state)
{
  Case *loaded = Load(ROWS "inlet: {total_pressure: &p 5, total_temperature: 1}\noutlet: {pressure: *p}\n",
                      "inlet.total_pressure=6");
  char text[4096] = "a0: &a0 [x, x, x, x]\n";
  (void)state;
  assert_true(CaseReal(CaseRoot(loaded), "outlet.pressure") == 5);
  CaseDestroy(&loaded);
  for (int i = 0; i < 14; i++)
    snprintf(text + strlen(text), 100, "a%d: &a%d [*a%d, *a%d, *a%d, *a%d]\n", i + 1, i + 1, i, i, i, i);
  AssertRefused(text, NULL, "limit of 100000 values");
  AssertRefused("a: &a [*a]\n", NULL, "no finished anchor");
  memset(text, '[', sizeof text - 1);
  AssertRefused(text, NULL, "nested deeper");
}

static void EncodingsAndLineEndsDoNotMatter(void **state)
{
  const char text[] =
      "# 20 \xb0"
      "C\r\n" STAGE "design:\r  - {name: \xe9, surface: rotor.hub, count: [1, 1], bounds: [-1, 1]}\r";
  char wide[2 * sizeof text] = "\xff\xfe";
  Case *loaded = NULL;
  (void)state;
  for (size_t i = 0; text[i]; i++) wide[2 + 2 * i] = text[i];
  for (int form = 0; form < 3; form++) {
    const char *bytes[] = {text, wide, wide + 2};
    const size_t size[] = {sizeof text - 1, sizeof wide, sizeof wide - 2};
    assert_int_equal(LoadBytes(bytes[form], size[form], NULL, &loaded), 0);
    assert_string_equal(CasePlace(CaseRoot(loaded), "design.0"), "./case.yaml:8: design.\xc3\xa9");
    CaseDestroy(&loaded);
  }
  loaded = Load("# \x81\x8d in some other code page\n" STAGE, NULL);
  CaseDestroy(&loaded);
  loaded = Load("\xef\xbb\xbf" STAGE "model:\xc2\xa0laminar\n", NULL);
  assert_true(CaseIs(CaseRoot(loaded), "model", "laminar"));
  CaseDestroy(&loaded);
  AssertBadInput(LoadBytes("ab\0cd", 5, NULL, &loaded), "is not a text file");
  AssertBadInput(LoadBytes(wide, sizeof wide - 1, NULL, &loaded), "is not a text file");
  AssertBadInput(CaseLoad(".", 0, NULL, &loaded), "is a folder");
}

/* Damage ends in a case or in bad input, and under the sanitizers in no leak or stray access. */
static void DamagedTextNeverCrashes(void **state)
{
  const char original[] = STAGE "constraints: [&c {function: loss, max: baseline}, *c]\n",
             marks[] = "[]{}:,-&*#\"' \n0e~?!|";
  unsigned seed = 1;
  (void)state;
  for (int trial = 0; trial < 1500; trial++) {
    char text[sizeof original];
    Case *loaded = NULL;
    memcpy(text, original, sizeof text);
    for (int k = 0; k <= trial % 3; k++)
      text[rand_r(&seed) % (sizeof text - 1)] = marks[rand_r(&seed) % sizeof marks];
    const PetscErrorCode code = LoadBytes(text, strlen(text), trial % 2 ? "rows.rotor.rpm=1" : NULL, &loaded);
    assert_true(code ? ErrorStatus(code) == STATUS_BAD_INPUT : CaseCount(CaseRoot(loaded), "rows") > 0);
    CaseDestroy(&loaded);
  }
}

static json_t *Fingerprint(const char *blade, const char *setting)
{
  Case *loaded = Load(STAGE, setting);
  json_t *fingerprint;
  assert_int_equal(FileWriteBytes("blade.curve", blade, strlen(blade)), 0);
  assert_int_equal(CaseFingerprint(CaseRoot(loaded), "rows.stator", &fingerprint), 0);
  CaseDestroy(&loaded);
  return fingerprint;
}

static void FingerprintsFollowContentNotSpelling(void **state)
{
  json_t *prints[] = {Fingerprint("1 2", NULL), Fingerprint("1 2", "rows.stator.rpm=0.0"),
                      Fingerprint("1 3", NULL), Fingerprint("1 2", "rows.stator.rpm=1e-30")};
  Case *loaded = Load(STAGE, "rows.stator.blade=absent.curve");
  (void)state;
  for (int i = 1; i < 4; i++) assert_int_equal(json_equal(prints[0], prints[i]), i == 1);
  for (int i = 0; i < 4; i++) json_decref(prints[i]);
  AssertBadInput(CaseFingerprint(CaseRoot(loaded), "", prints),
                 "rows.stator.blade: ./absent.curve: cannot read");
  CaseDestroy(&loaded);
}

static void FunctionsAreParsed(void **state)
{
  Case *loaded = Load(STAGE, NULL);
  const CaseNode *root = CaseRoot(loaded);
  Function f;
  (void)state;
  assert_true(!FunctionParse(root, "efficiency", "", &f) && f.kind == FUNCTION_efficiency &&
              f.row == WHOLE_MACHINE);
  assert_true(!FunctionParse(root, "rotor.loss", "", &f) && f.kind == FUNCTION_loss && f.row == 1);
  AssertBadInput(FunctionParse(root, "stator.efficiency", "here", &f),
                 "here: stator.efficiency is undefined");
  AssertBadInput(FunctionParse(root, "massflow", "here", &f), "the nearest is 'mass_flow'");
  AssertBadInput(FunctionParse(root, "Rotor.loss", "here", &f), "the nearest is 'rotor'");
  CaseDestroy(&loaded);
}

static void AssertWellFormed(Case *owner, const SchemaKey *key)
{
  const char *intervals[] = {key->range, key->length};
  CaseNode *node;
  if (!key->help || (key->required && key->fallback))
    fail_msg("%s lacks help or has a needless default", key->name);
  assert_int_equal(key->keys != NULL, (key->type & (KEY_MAP | KEY_MAPS)) != 0);
  if (key->type != KEY_WORDS)
    assert_int_equal(key->choices != NULL, (key->type & (KEY_CHOICE | KEY_TABLE)) != 0);
  for (int i = 0; i < 2; i++) {
    int end = 0;
    if (intervals[i]) sscanf(intervals[i], "%*1[([]%*[-+.0-9einf], %*[-+.0-9einf]%*1[])]%n", &end);
    assert_true(!intervals[i] || (end && !intervals[i][end]));
  }
  if (key->fallback) {
    assert_int_equal(CaseParse(owner, key->fallback, key->name, FROM_OVERRIDE, &node), 0);
    if (CaseNodeCheck(node, key)) fail_msg("%s: %s", key->name, ErrorMessage());
  }
  for (const SchemaKey *inner = key->keys; inner && inner->name; inner++) AssertWellFormed(owner, inner);
}

static void TheSchemaIsWellFormed(void **state)
{
  Case *owner = Load(STAGE, NULL);
  (void)state;
  for (const SchemaKey *key = schema_root.keys; key->name; key++) AssertWellFormed(owner, key);
  CaseDestroy(&owner);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(ValuesAndDefaultsAreRead),
                                     cmocka_unit_test(ProfilesAreInterpolatedAndHeld),
                                     cmocka_unit_test(OverridesReplaceAddAndRemove),
                                     cmocka_unit_test(MistakesAreNamed),
                                     cmocka_unit_test(AliasesWorkButBombsAreRefused),
                                     cmocka_unit_test(EncodingsAndLineEndsDoNotMatter),
                                     cmocka_unit_test(DamagedTextNeverCrashes),
                                     cmocka_unit_test(FingerprintsFollowContentNotSpelling),
                                     cmocka_unit_test(FunctionsAreParsed),
                                     cmocka_unit_test(TheSchemaIsWellFormed)};
  char folder[] = "/tmp/bladerow-case-XXXXXX";
  if (ErrorCapture() || !mkdtemp(folder) || chdir(folder)) return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  unlink("case.yaml");
  unlink("blade.curve");
  rmdir(folder);
  return failures;
}
