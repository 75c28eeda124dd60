// Loads a program of indexicals, and refuses any that could overflow or is not monotone.
// docs/learned-propagators.md defines the format.
#include "engine/propagators/indexicals.h"
#include "lower/call.h"

enum { FORMAT_VERSION = 1, RAMP_LENGTH = 4, SHORTEST_INDEXICAL = 6 };
enum { VERSION, VARIABLES, LOWS, HIGHS, PROGRAM };

typedef struct {
    Engine *e;
    const View *xs;
    const i64 *lows, *highs;
    u32 arity;
    const i64 *next, *end;
} Loader;

// A variable or its negation, and the range that the program confines it to.
typedef struct {
    View view;
    Range range;
} SignedVariable;

static i64 checked(Engine *e, i128 number) {
    if (abs128(number) > NARROW_LIMIT)
        refuse(e, "a number or a sum in the program exceeds 2^60");
    return (i64)number;
}

static i64 read_number(Loader *loader) {
    if (loader->next == loader->end)
        refuse(loader->e, "the program ends in the middle of an indexical");
    return checked(loader->e, *loader->next++);
}

static SignedVariable read_variable(Loader *loader) {
    i64 side = read_number(loader);
    i64 i = max64(side, -side) - 1;
    if (i < 0 || i >= loader->arity)
        refuse(loader->e, "the program names a variable that the constraint does not have");
    if (side > 0)
        return (SignedVariable){loader->xs[i], {loader->lows[i], loader->highs[i]}};
    return (SignedVariable){minus(loader->xs[i]), {-loader->highs[i], -loader->lows[i]}};
}

static RampSum read_sum(Loader *loader) {
    Engine *e = loader->e;
    i64 constant = read_number(loader);
    i64 count = read_number(loader);
    if (count < 0 || count > (loader->end - loader->next) / RAMP_LENGTH)
        refuse(e, "a sum in the program does not have as many terms as it says");
    RampSum sum = {constant, SCRATCH(e, Ramp, (size_t)count), (u32)count};
    i64 magnitude = max64(constant, -constant);
    for (u32 i = 0; i < sum.count; i++) {
        Ramp *ramp = &sum.ramps[i];
        ramp->weight = read_number(loader);
        ramp->x = read_variable(loader).view;
        ramp->low = read_number(loader);
        ramp->high = read_number(loader);
        if (ramp->low > ramp->high)
            refuse(e, "a term in the program has an empty range");
        magnitude = checked(e, magnitude + abs128(ramp->weight) * (ramp->high - ramp->low));
    }
    return sum;
}

static Indexical read_indexical(Loader *loader) {
    Engine *e = loader->e;
    SignedVariable target = read_variable(loader);
    Indexical rule = {.target = target.view, .offset = read_number(loader)};
    rule.numerator = read_sum(loader);
    rule.divisor = read_sum(loader);
    for (u32 i = 0; i < rule.numerator.count; i++)
        if (rule.numerator.ramps[i].weight < 0)
            refuse(e, "an indexical is not monotone: its numerator has a negative weight");
    i64 least_divisor = rule.divisor.constant;
    for (u32 i = 0; i < rule.divisor.count; i++) {
        Ramp ramp = rule.divisor.ramps[i];
        if ((ramp.weight < 0 && rule.offset > target.range.low) ||
            (ramp.weight > 0 && rule.offset < target.range.high))
            refuse(e, "an indexical is not monotone: a weight of its divisor has the wrong sign "
                      "for its offset");
        least_divisor += min64(ramp.weight, 0) * (ramp.high - ramp.low);
    }
    if (least_divisor < 1)
        refuse(e, "the divisor of an indexical is not always positive");
    return rule;
}

typedef struct {
    Loader loader;
    Indexical *rules;
    u32 count;
} Program;

// All of it is read first, or a failure could hide that it is malformed.
static Program read_program(Engine *e, const Call *call) {
    if (arg_constant(e, call, VERSION) != FORMAT_VERSION)
        refuse(e, "this solver reads format 1 only: learn the predicate again, or upgrade");
    const i64 *program = arg_constants(e, call, PROGRAM);
    u32 length = arg_length(call, PROGRAM);
    Loader loader = {.e = e,
                     .xs = arg_views(e, call, VARIABLES),
                     .lows = arg_constants(e, call, LOWS),
                     .highs = arg_constants(e, call, HIGHS),
                     .arity = arg_length(call, VARIABLES),
                     .next = program,
                     .end = program + length};
    for (u32 i = 0; i < loader.arity; i++)
        if (checked(e, loader.lows[i]) > checked(e, loader.highs[i]))
            refuse(e, "a variable of the program has an empty range");
    Indexical *rules = SCRATCH(e, Indexical, length / SHORTEST_INDEXICAL);
    u32 count = 0;
    while (loader.next != loader.end) {
        Indexical rule = read_indexical(&loader);
        rules[count++] = rule;
    }
    return (Program){loader, rules, count};
}

void refuse_malformed_program(Engine *e, const Call *call) {
    read_program(e, call);
}

void lower_indexicals(Engine *e, const Call *call) {
    Program program = read_program(e, call);
    Loader loader = program.loader;
    for (u32 i = 0; i < loader.arity; i++) {
        Range range = {loader.lows[i], loader.highs[i]};
        restrict_operand(e, view_operand(loader.xs[i]), (Ranges){&range, 1});
    }
    for (u32 i = 0; i < program.count; i++)
        add_indexical(e, program.rules[i]);
}
