// FlatZinc in JSON. Each item is rewritten as text and parsed as such, so the two forms have one
// meaning, one set of checks and the same messages. JSON's parts come in any order, and those that
// come last bear on the first, so the file is held whole.
#include "flatzinc/json_values.h"

#include <stdio.h>
#include <stdlib.h>

void fzn_collect_json(FznReader *reader, const char *text, size_t length) {
    FznChars *json = &reader->json;
    if (json->count + length >= json->capacity) { // it may pass the limit of the other vectors
        size_t capacity = json->count + json->count / 2 + length + 1;
        char *items = realloc(json->items, capacity);
        if (!items)
            fzn_fail(reader, reader->line, "out of memory");
        *json = (FznChars){items, json->count, capacity};
    }
    memcpy(json->items + json->count, text, length);
    json->count += length;
    json->items[json->count] = 0;
}

static void end_item(FznReader *reader, Json item) {
    write_text(reader, ";");
    reader->line = item.line;
    fzn_parse_pending(reader, reader->pending.count);
}

// The index holds the place in `names` of each, with a NUL after it.
static void note_outputs(FznReader *reader, Json outputs) {
    JSON_EACH (output, outputs) {
        Token name = write_name(reader, output);
        FznText kept = fzn_keep_text(reader, &reader->names, name.text, name.length);
        reader->names.count++;
        fzn_add_to_index(reader, &reader->output_index, hash_bytes(name.text, name.length),
                         kept.start);
        reader->pending.count = 0;
    }
}

static bool is_output(const FznReader *reader, Token name) {
    uint32_t hash = hash_bytes(name.text, name.length);
    for (IndexProbe probe = index_probe(&reader->output_index, hash); index_next(&probe);) {
        const char *known = reader->names.items + probe.id;
        if (!strncmp(known, name.text, name.length) && !known[name.length])
            return true;
    }
    return false;
}

static Value value_of_name(FznReader *reader, Json name) {
    size_t start = reader->pending.count;
    Token token = write_name(reader, name);
    Value value;
    bool is_variable;
    if (!fzn_look_up(reader, &token, &value, &is_variable))
        fzn_fail(reader, name.line, "unknown identifier '%.*s'", QUOTED(token));
    reader->pending.count = start;
    return value;
}

// A Boolean has a domain only to say that it is fixed. Returns its value then, and else NULL.
static const char *fixed_boolean(FznReader *reader, Json domain) {
    bool may_be[2] = {!domain.at, !domain.at};
    json_require(reader, domain, '[', "a list of ranges");
    JSON_EACH (range, domain) {
        json_require(reader, range, '[', "a range such as [true, true]");
        JSON_EACH (end, range)
            may_be[json_truth(reader, end)] = true;
    }
    if (!may_be[0] && !may_be[1])
        fzn_fail(reader, domain.line, "a Boolean's domain cannot be empty");
    return may_be[0] == may_be[1] ? NULL : may_be[1] ? "true" : "false";
}

static void write_type(FznReader *reader, Json type, Json domain) {
    bool is_float = json_is_string(type, "float"), is_set = json_is_string(type, "set of int");
    if (!is_float && !is_set && !json_is_string(type, "int"))
        json_expected(reader, type, "\"bool\", \"int\", \"float\" or \"set of int\"");
    write_text(reader, is_set ? "set of " : "");
    if (domain.at)
        write_set(reader, domain, is_float);
    else
        write_text(reader, is_float ? "float" : "int");
}

static void read_variable(FznReader *reader, Json name, Json variable) {
    enum { TYPE, DOMAIN, INTRODUCED, DEFINED, ANNOTATIONS, VALUE, COUNT };
    static const char *const names[] = {"type", "domain", "introduced", "defined",
                                        "ann",  "rhs",    NULL};
    Json members[COUNT];
    json_require(reader, variable, '{', "an object that describes a variable");
    json_members(reader, variable, names, members);
    json_require_member(reader, members[TYPE], "type", "a variable");
    bool is_boolean = json_is_string(members[TYPE], "bool");
    const char *fixed = is_boolean ? fixed_boolean(reader, members[DOMAIN]) : NULL;
    if (fixed && members[VALUE].at)
        fzn_fail(reader, name.line, "a Boolean cannot have both a \"domain\" and an \"rhs\"");
    write_text(reader, is_boolean ? "var bool" : "var ");
    if (!is_boolean)
        write_type(reader, members[TYPE], members[DOMAIN]);
    write_text(reader, ": ");
    write_text(reader, is_output(reader, write_name(reader, name)) ? " :: output_var" : "");
    write_text(reader, json_truth(reader, members[INTRODUCED]) ? " :: var_is_introduced" : "");
    write_text(reader, json_truth(reader, members[DEFINED]) ? " :: is_defined_var" : "");
    write_annotations(reader, members[ANNOTATIONS]);
    write_text(reader, fixed || members[VALUE].at ? " = " : "");
    if (members[VALUE].at)
        write_expression(reader, members[VALUE]);
    write_text(reader, fixed ? fixed : "");
    end_item(reader, name);
}

// JSON gives an array no type, so its first element has to.
static const char *element_type(FznReader *reader, Json element) {
    if (!element.at)
        return "int";
    if (*element.at == '"') {
        uint8_t kinds = value_of_name(reader, element).kinds;
        return kinds == 1 << FZN_BOOL  ? "bool"
               : kinds == 1 << FZN_INT ? "int"
               : kinds == 1 << FZN_SET ? "set of int"
                                       : "float";
    }
    if (*element.at == '{')
        return "set of int";
    if (*element.at == 't' || *element.at == 'f')
        return "bool";
    return json_is_integer(element) ? "int" : "float";
}

static void read_array(FznReader *reader, Json name, Json array) {
    enum { ELEMENTS, ANNOTATIONS, COUNT };
    static const char *const names[] = {"a", "ann", NULL};
    Json members[COUNT];
    json_require(reader, array, '{', "an object that describes an array");
    json_members(reader, array, names, members);
    json_require_member(reader, members[ELEMENTS], "a", "an array");
    json_require(reader, members[ELEMENTS], '[', "a list of elements");
    size_t length = 0;
    bool has_names = false;
    JSON_EACH (element, members[ELEMENTS]) {
        length++;
        has_names |= *element.at == '"';
    }
    char text[80];
    snprintf(text, sizeof text, "array [1..%zu] of %s%s: ", length, has_names ? "var " : "",
             element_type(reader, json_first(members[ELEMENTS])));
    write_text(reader, text);
    snprintf(text, sizeof text, " :: output_array([1..%zu])", length);
    write_text(reader, is_output(reader, write_name(reader, name)) ? text : "");
    write_annotations(reader, members[ANNOTATIONS]);
    write_text(reader, " = ");
    write_expression(reader, members[ELEMENTS]);
    end_item(reader, name);
}

static void read_constraint(FznReader *reader, Json constraint) {
    enum { ID, ARGUMENTS, ANNOTATIONS, COUNT };
    static const char *const names[] = {"id", "args", "ann", NULL};
    Json members[COUNT];
    json_require(reader, constraint, '{', "an object that describes a constraint");
    json_members(reader, constraint, names, members);
    json_require_member(reader, members[ID], "id", "a constraint");
    json_require_member(reader, members[ARGUMENTS], "args", "a constraint");
    write_text(reader, "constraint ");
    write_call(reader, members[ID], members[ARGUMENTS]);
    write_annotations(reader, members[ANNOTATIONS]);
    end_item(reader, constraint);
}

static void read_solve(FznReader *reader, Json solve) {
    enum { METHOD, OBJECTIVE, ANNOTATIONS, COUNT };
    static const char *const names[] = {"method", "objective", "ann", NULL};
    Json members[COUNT];
    json_members(reader, solve, names, members);
    json_require_member(reader, members[METHOD], "method", "the solve item");
    write_text(reader, "solve");
    write_annotations(reader, members[ANNOTATIONS]);
    if (json_is_string(members[METHOD], "satisfy")) {
        write_text(reader, " satisfy");
    } else {
        bool minimizes = json_is_string(members[METHOD], "minimize");
        if (!minimizes && !json_is_string(members[METHOD], "maximize"))
            json_expected(reader, members[METHOD], "\"satisfy\", \"minimize\" or \"maximize\"");
        json_require_member(reader, members[OBJECTIVE], "objective", "the solve item");
        write_text(reader, minimizes ? " minimize " : " maximize ");
        write_expression(reader, members[OBJECTIVE]);
    }
    end_item(reader, solve);
}

static void check_version(FznReader *reader, Json version) {
    json_require(reader, version, '"', "a version such as \"1.0\"");
    if (!version.at || json_is_string(version, "1") || !strncmp(version.at, "\"1.", 3))
        return;
    fzn_fail(reader, version.line, "this is version %.*s of FlatZinc in JSON, and only 1 is known",
             QUOTED(json_string(version)));
}

void fzn_read_json(FznReader *reader) {
    enum { VERSION, VARIABLES, ARRAYS, CONSTRAINTS, OUTPUT, SOLVE, COUNT };
    static const char *const names[] = {"version", "variables", "arrays", "constraints",
                                        "output",  "solve",     NULL};
    Json members[COUNT], model = json_checked(reader, reader->json.items, reader->json.count);
    json_require(reader, model, '{', "'{'");
    json_members(reader, model, names, members);
    check_version(reader, members[VERSION]);
    // A misspelt part must not pass for an empty one.
    for (int part = VARIABLES; part < COUNT; part++) {
        bool is_list = part == CONSTRAINTS || part == OUTPUT;
        if (part != ARRAYS)
            json_require_member(reader, members[part], names[part], "the model");
        json_require(reader, members[part], is_list ? '[' : '{', is_list ? "'['" : "'{'");
    }
    note_outputs(reader, members[OUTPUT]);
    JSON_EACH_KEY (name, members[VARIABLES])
        read_variable(reader, name, json_next(name));
    JSON_EACH_KEY (name, members[ARRAYS])
        read_array(reader, name, json_next(name));
    JSON_EACH (name, members[OUTPUT])
        value_of_name(reader, name);
    JSON_EACH (constraint, members[CONSTRAINTS])
        read_constraint(reader, constraint);
    read_solve(reader, members[SOLVE]);
}
