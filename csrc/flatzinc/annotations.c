// Annotations. Those of the solve item are kept whole. Of the others, the few that mean something
// are recognised, and the rest are skipped without making terms.
#include "flatzinc/reader.h"

static void check_depth(FznReader *reader, int depth) {
    if (depth > FZN_MAX_NESTING)
        fzn_fail(reader, reader->token.line, "annotations are nested more than %d deep",
                 FZN_MAX_NESTING);
}

static void skip_expression(FznReader *reader, int depth);

static void skip_list(FznReader *reader, char closing, int depth) {
    for (size_t count = 0; list_continues(reader, count, closing); count++)
        skip_expression(reader, depth + 1);
}

static void skip_expression(FznReader *reader, int depth) {
    size_t float_nodes = reader->float_nodes.count;
    int64_t integer;
    check_depth(reader, depth);
    if (fzn_parse_literal(reader, &integer) >= 0) {
        reader->float_nodes.count = float_nodes;
    } else if (take(reader, '[')) {
        skip_list(reader, ']', depth);
    } else if (!take(reader, STRING)) {
        expect(reader, NAME, "an annotation");
        if (take(reader, '('))
            skip_list(reader, ')', depth);
    }
}

// Appends to the model's index sets. An empty range keeps its ends, which MiniZinc wants back.
static void parse_index_sets(FznReader *reader) {
    expect(reader, '(', "'('");
    expect(reader, '[', "'['");
    for (size_t count = 0; list_continues(reader, count, ']'); count++) {
        uint32_t line = reader->token.line;
        int64_t integer;
        Domain domain = {.set = 0};
        if (fzn_parse_literal(reader, &integer) == FZN_SET)
            domain = reader->scratch.count == 1 ? (Domain){reader->scratch.items[0], -1}
                                                : fzn_domain_of_scratch(reader);
        if (domain.set >= 0)
            fzn_fail(reader, line, "the index sets of output_array must be ranges");
        PUSH(reader, reader->model.index_sets, domain.bounds);
    }
    expect(reader, ')', "')'");
}

DeclarationNotes fzn_parse_declaration_annotations(FznReader *reader) {
    DeclarationNotes notes = {0};
    size_t first_index_set = reader->model.index_sets.count;
    while (take(reader, COLON_COLON)) {
        if (take_word(reader, "var_is_introduced")) {
            notes.flags |= FZN_INTRODUCED;
        } else if (take_word(reader, "is_defined_var")) {
            notes.flags |= FZN_DEFINED;
        } else if (take_word(reader, "output_var")) {
            notes.output_var = true;
        } else if (take_word(reader, "output_array")) {
            notes.output_array = true;
            reader->model.index_sets.count = first_index_set;
            parse_index_sets(reader);
        } else {
            skip_expression(reader, 1);
        }
    }
    return notes;
}

void fzn_skip_annotations(FznReader *reader) {
    while (take(reader, COLON_COLON))
        skip_expression(reader, 1);
}

// After mzn_constraint_name. The many rows of one named constraint share its text.
static void parse_label(FznReader *reader, int32_t group) {
    FznModel *model = &reader->model;
    if (!take(reader, '('))
        return;
    Token name = reader->token;
    if (name.type == STRING) {
        FznLabel label = {group, (uint32_t)model->groups.items[group].lines.count, {0, 0}};
        if (model->labels.count)
            label.name = model->labels.items[model->labels.count - 1].name;
        if (!same_text(&model->text, label.name, name.text + 1, name.length - 2))
            label.name = fzn_keep_text(reader, &model->text, name.text + 1, name.length - 2);
        PUSH(reader, model->labels, label);
    }
    skip_list(reader, ')', 1);
}

uint8_t fzn_parse_constraint_annotations(FznReader *reader, int32_t group) {
    uint8_t strength = FZN_ANY_STRENGTH;
    while (take(reader, COLON_COLON)) {
        const Token *token = &reader->token;
        if (token_is(token, "bounds") || token_is(token, "bounds_propagation"))
            strength = FZN_BOUNDS;
        else if (token_is(token, "domain") || token_is(token, "domain_propagation"))
            strength = FZN_DOMAIN;
        else if (token_is(token, "value_propagation"))
            strength = FZN_VALUE_PROPAGATION;
        if (take_word(reader, "mzn_constraint_name") || take_word(reader, "mzn_expression_name"))
            parse_label(reader, group);
        else
            skip_expression(reader, 1);
    }
    return strength;
}

// While the annotations are being read, a node of this type holds a single term in `terms.first`.
// That keeps it apart from an array of one, and out of the pool until its place is known.
enum { LONE_TERM = FZN_STRING + 1 };

static void add_node(FznReader *reader, FznNode node) {
    PUSH(reader, reader->model.annotations, node);
}

static void add_real(FznReader *reader, int32_t constant) {
    double real = real_of(reader->model.lower.items[constant]);
    add_node(reader, (FznNode){.type = FZN_FLOAT, .real = real});
}

static void add_value(FznReader *reader, Value value, bool is_variable) {
    if (has_float_sets(value)) {
        for (int32_t i = 0; i < value.at.length; i++)
            add_node(reader, reader->float_nodes.items[value.at.first + i]);
    } else if (value.kinds == 1 << FZN_REAL && !value.has_variable) {
        if (value.is_array)
            add_node(reader, (FznNode){.type = FZN_LIST, .children = value.at.length});
        else
            add_real(reader, value.at.first);
        for (int32_t i = 0; i < value.at.length; i++)
            add_real(reader, reader->model.pool.items[value.at.first + i]);
    } else if (value.is_array) {
        add_node(reader, (FznNode){.type = FZN_TERMS, .terms = value.at});
    } else if (is_variable || value.kinds == 1 << FZN_SET) {
        add_node(reader, (FznNode){.type = LONE_TERM, .terms = value.at});
    } else {
        add_node(reader, (FznNode){.type = value.kinds == 1 << FZN_BOOL ? FZN_BOOLEAN : FZN_INTEGER,
                                   .integer = reader->model.lower.items[value.at.first]});
    }
}

// Turns the list at `list` into one array of terms, if terms are all that it holds.
static void collapse_list(FznReader *reader, size_t list, uint32_t line) {
    FznModel *model = &reader->model;
    FznNodes *nodes = &model->annotations;
    size_t terms = 0, elements = (size_t)nodes->items[list].children;
    const FznNode *bare_name = NULL;
    for (const FznNode *node = nodes->items + list + 1; node < nodes->items + nodes->count;
         node++) {
        if (node->children)
            return;
        terms += node->type == LONE_TERM || node->type == FZN_BOOLEAN || node->type == FZN_INTEGER;
        if (node->type == FZN_CALL && !bare_name)
            bare_name = node;
    }
    if (terms && bare_name) {
        Token name = {.text = model->text.items + bare_name->text.start,
                      .length = bare_name->text.length};
        fzn_fail(reader, line, "unknown identifier '%.*s'", QUOTED(name));
    }
    if (terms < elements)
        return;
    FznArgument slice = {(int32_t)model->pool.count, (int32_t)elements};
    for (const FznNode *node = nodes->items + list + 1; node < nodes->items + nodes->count; node++)
        PUSH(reader, model->pool,
             node->type == LONE_TERM     ? node->terms.first
             : node->type == FZN_BOOLEAN ? (int32_t)node->integer
                                         : fzn_integer_term(reader, node->integer));
    nodes->count = list;
    add_node(reader, (FznNode){.type = FZN_TERMS, .terms = slice});
}

static void parse_expression(FznReader *reader, int depth);

// The children of the node that was added last.
static void parse_children(FznReader *reader, char closing, int depth) {
    size_t parent = reader->model.annotations.count - 1, count = 0;
    for (; list_continues(reader, count, closing); count++)
        parse_expression(reader, depth + 1);
    reader->model.annotations.items[parent].children = (int32_t)count;
}

static void add_text_node(FznReader *reader, int type, const char *text, size_t length) {
    FznText kept = fzn_keep_text(reader, &reader->model.text, text, length);
    add_node(reader, (FznNode){.type = type, .text = kept});
}

static void parse_call(FznReader *reader, Token name, int depth) {
    add_text_node(reader, FZN_CALL, name.text, name.length);
    if (take(reader, '('))
        parse_children(reader, ')', depth);
}

static void parse_expression(FznReader *reader, int depth) {
    check_depth(reader, depth);
    Token token = reader->token;
    size_t first_float_node = reader->float_nodes.count, node = reader->model.annotations.count;
    int64_t integer = 0;
    int kind = fzn_parse_literal(reader, &integer);
    Value value;
    bool is_variable;
    if (kind == FZN_REAL) { // as a term, it would make this a model with floats
        add_node(reader, reader->float_nodes.items[--reader->float_nodes.count]);
    } else if (kind >= 0) {
        add_value(reader, fzn_literal_value(reader, kind, integer, first_float_node), false);
    } else if (take(reader, STRING)) {
        add_text_node(reader, FZN_STRING, token.text + 1, token.length - 2);
    } else if (take(reader, '[')) {
        add_node(reader, (FznNode){.type = FZN_LIST});
        parse_children(reader, ']', depth);
        collapse_list(reader, node, token.line);
    } else {
        expect(reader, NAME, "an annotation or a value");
        if (reader->token.type != '(' && fzn_look_up(reader, &token, &value, &is_variable))
            add_value(reader, value, is_variable);
        else
            parse_call(reader, token, depth);
    }
}

void fzn_parse_solve_annotations(FznReader *reader) {
    FznModel *model = &reader->model;
    while (take(reader, COLON_COLON))
        if (!take(reader, STRING))
            parse_call(reader, expect(reader, NAME, "an annotation"), 1);
    for (size_t i = 0; i < model->annotations.count; i++) {
        FznNode *node = &model->annotations.items[i];
        if (node->type == LONE_TERM) {
            PUSH(reader, model->pool, node->terms.first);
            *node = (FznNode){.type = FZN_TERMS, .terms = {(int32_t)model->pool.count - 1, 1}};
        }
    }
}
