#include "flatzinc/json_values.h"

#include <ctype.h>

void json_require(FznReader *reader, Json value, char opening, const char *what) {
    if (value.at && *value.at != opening)
        json_expected(reader, value, what);
}

void json_require_member(FznReader *reader, Json value, const char *name, const char *owner) {
    if (!value.at)
        fzn_fail(reader, value.line, "%s has no \"%s\"", owner, name);
}

bool json_truth(FznReader *reader, Json value) {
    if (value.at && *value.at != 't' && *value.at != 'f')
        json_expected(reader, value, "true or false");
    return value.at && *value.at == 't';
}

static bool is_plain_name(const Token *name) {
    for (size_t i = 0; i < name->length; i++) {
        unsigned char c = (unsigned char)name->text[i];
        if (!(c >= 0x80 || c == '_' || (i ? isalnum(c) : isalpha(c))))
            return false;
    }
    return name->length && !token_is(name, "true") && !token_is(name, "false") &&
           !token_is(name, "infinity");
}

// Any other name goes between single quotes, as MiniZinc has put some already.
Token write_name(FznReader *reader, Json name) {
    FznChars *text = &reader->pending;
    json_require(reader, name, '"', "a name");
    size_t start = text->count;
    RESERVE(reader, *text, start + json_string(name).length + 3);
    json_decode(reader, name, text);
    char *first = text->items + start;
    Token token = {.type = NAME, .line = name.line, .text = first, .length = text->count - start};
    if (is_plain_name(&token))
        return token;
    size_t quotes = token.length > 2 && first[0] == '\'' && first[token.length - 1] == '\'';
    bool is_valid = token.length > 0;
    for (size_t i = quotes; i < token.length - quotes; i++)
        is_valid &= first[i] != '\'' && (unsigned char)first[i] >= ' ';
    if (!is_valid)
        json_expected(reader, name, "a name");
    if (!quotes) {
        memmove(first + 1, first, token.length);
        token.length += 2;
        first[0] = first[token.length - 1] = '\'';
        text->count += 2;
    }
    return token;
}

static void write_string(FznReader *reader, Json string) {
    FznChars *decoded = &reader->json_string;
    json_require(reader, string, '"', "a string");
    decoded->count = 0;
    json_decode(reader, string, decoded);
    write_text(reader, "\"");
    for (size_t i = 0; i < decoded->count; i++) {
        char c = decoded->items[i];
        if (c == '"' || c == '\\' || c == '\n')
            PUSH(reader, reader->pending, '\\');
        PUSH(reader, reader->pending, (char)(c == '\n' ? 'n' : c == '\r' || !c ? ' ' : c));
    }
    write_text(reader, "\"");
}

static void write_word(FznReader *reader, Json word, const char *what) {
    size_t length = json_word_length(word);
    if (!length || *word.at == 'n')
        json_expected(reader, word, what);
    fzn_keep_text(reader, &reader->pending, word.at, length);
}

static void write_end(FznReader *reader, Json end, bool as_float) {
    write_word(reader, end, "a number");
    write_text(reader, as_float && json_is_integer(end) ? ".0" : "");
}

void write_set(FznReader *reader, Json ranges, bool of_floats) {
    json_require(reader, ranges, '[', "a list of ranges");
    const char *joint = "";
    JSON_EACH (range, ranges) {
        json_require(reader, range, '[', "a range such as [1, 3]");
        Json low = json_first(range), high = low.at ? json_next(low) : low;
        if (!high.at || json_next(high).at)
            fzn_fail(reader, range.line, "a range needs two numbers, as in [1, 3]");
        write_text(reader, joint);
        write_end(reader, low, of_floats);
        write_text(reader, "..");
        write_end(reader, high, of_floats);
        joint = " union ";
    }
    write_text(reader, *joint ? "" : "{}");
}

static void write_list(FznReader *reader, Json list, const char *opening, const char *closing) {
    write_text(reader, opening);
    const char *joint = "";
    JSON_EACH (item, list) {
        write_text(reader, joint);
        write_expression(reader, item);
        joint = ",";
    }
    write_text(reader, closing);
}

void write_call(FznReader *reader, Json name, Json arguments) {
    json_require(reader, arguments, '[', "a list of arguments");
    write_name(reader, name);
    if (arguments.at)
        write_list(reader, arguments, "(", ")");
}

static void write_object(FznReader *reader, Json object) {
    enum { SET, TEXT, ID, ARGUMENTS, COUNT };
    static const char *const names[] = {"set", "string", "id", "args", NULL};
    Json members[COUNT];
    json_members(reader, object, names, members);
    if (members[SET].at)
        write_set(reader, members[SET], false);
    else if (members[TEXT].at)
        write_string(reader, members[TEXT]);
    else if (members[ID].at)
        write_call(reader, members[ID], members[ARGUMENTS]);
    else
        fzn_fail(reader, object.line, "an object as a value needs \"set\", \"string\" or \"id\"");
}

void write_expression(FznReader *reader, Json value) {
    if (*value.at == '"')
        write_name(reader, value);
    else if (*value.at == '[')
        write_list(reader, value, "[", "]");
    else if (*value.at == '{')
        write_object(reader, value);
    else
        write_word(reader, value, "a value");
}

void write_annotations(FznReader *reader, Json annotations) {
    json_require(reader, annotations, '[', "a list of annotations");
    JSON_EACH (annotation, annotations) {
        write_text(reader, " :: ");
        write_expression(reader, annotation);
    }
}
