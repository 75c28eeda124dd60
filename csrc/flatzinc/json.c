#include "flatzinc/json.h"

#include <ctype.h>
#include <stdlib.h>

// An annotation's call is an object that holds an array.
enum { MAX_DEPTH = 2 * FZN_MAX_NESTING + 8 };

static void skip_blanks(Json *place) {
    for (const char *p = place->at;; p++) {
        if (*p != ' ' && *p != '\t' && *p != '\n' && *p != '\r') {
            place->at = p;
            return;
        }
        place->line += *p == '\n' || (*p == '\r' && p[1] != '\n');
    }
}

size_t json_word_length(Json word) {
    const char *p = word.at;
    while (isalnum((unsigned char)*p) || *p == '-' || *p == '+' || *p == '.')
        p++;
    return (size_t)(p - word.at);
}

JsonString json_string(Json string) {
    const char *p = string.at + 1;
    while (*p != '"')
        p += 1 + (*p == '\\');
    return (JsonString){string.at + 1, (size_t)(p - string.at - 1)};
}

void json_expected(FznReader *reader, Json found, const char *what) {
    Token shown = {.text = found.at, .length = json_word_length(found)};
    if (*found.at == '"')
        shown.length = 1 + strcspn(found.at + 1, "\"\r\n");
    shown.length += !shown.length || shown.text[shown.length] == '"';
    if (found.at == reader->end)
        fzn_fail(reader, found.line, "syntax error: expected %s, but the file ends", what);
    if ((unsigned char)*found.at < ' ' || (unsigned char)*found.at > '~')
        fzn_fail(reader, found.line, "syntax error: unexpected byte 0x%02X",
                 (unsigned char)*found.at);
    fzn_fail(reader, found.line, "syntax error: expected %s, found '%.*s'", what, QUOTED(shown));
}

static size_t digits(const char *p) {
    return strspn(p, "0123456789");
}

static size_t number_length(const char *text) {
    const char *p = text + (*text == '-');
    if (!digits(p))
        return 0;
    p += *p == '0' ? 1 : digits(p);
    if (*p == '.' && digits(p + 1))
        p += 1 + digits(p + 1);
    if (*p == 'e' || *p == 'E') {
        const char *exponent = p + 1 + (p[1] == '+' || p[1] == '-');
        p = digits(exponent) ? exponent + digits(exponent) : p;
    }
    return (size_t)(p - text);
}

// MiniZinc writes the open end of a domain as a word, though JSON has none for it.
static void check_word(FznReader *reader, Json *place) {
    static const char *const words[] = {"true", "false", "null", "infinity", "-infinity"};
    size_t length = json_word_length(*place);
    bool is_known = length && length == number_length(place->at);
    for (size_t i = 0; !is_known && i < sizeof words / sizeof *words; i++)
        is_known = length == strlen(words[i]) && !memcmp(place->at, words[i], length);
    if (!is_known)
        json_expected(reader, *place, "a JSON value");
    place->at += length;
}

static void check_string(FznReader *reader, Json *place) {
    const char *p = place->at + 1;
    for (; *p != '"'; p++) {
        if (!*p || *p == '\n' || *p == '\r')
            fzn_fail(reader, place->line, "syntax error: the closing \" is missing");
        if (*p != '\\')
            continue;
        p++;
        if (*p == 'u' ? strspn(p + 1, "0123456789abcdefABCDEF") < 4
                      : !*p || !strchr("\"\\/bfnrt", *p))
            fzn_fail(reader, place->line, "syntax error: a string has an unknown escape");
    }
    place->at = p + 1;
}

static bool take_mark(Json *place, char mark) {
    if (*place->at != mark)
        return false;
    place->at++;
    skip_blanks(place);
    return true;
}

static void check_value(FznReader *reader, Json *place, int depth);

static void check_items(FznReader *reader, Json *place, char closing, int depth) {
    if (depth > MAX_DEPTH)
        fzn_fail(reader, place->line, "values are nested more than %d deep", MAX_DEPTH);
    if (take_mark(place, closing))
        return;
    do {
        if (closing == '}') {
            if (*place->at != '"')
                json_expected(reader, *place, "a name in double quotes");
            check_value(reader, place, depth);
            if (!take_mark(place, ':'))
                json_expected(reader, *place, "':'");
        }
        check_value(reader, place, depth + 1);
    } while (take_mark(place, ','));
    if (!take_mark(place, closing))
        json_expected(reader, *place, closing == '}' ? "',' or '}'" : "',' or ']'");
}

static void check_value(FznReader *reader, Json *place, int depth) {
    if (take_mark(place, '{'))
        check_items(reader, place, '}', depth);
    else if (take_mark(place, '['))
        check_items(reader, place, ']', depth);
    else if (*place->at == '"')
        check_string(reader, place);
    else
        check_word(reader, place);
    skip_blanks(place);
}

Json json_checked(FznReader *reader, const char *text, size_t length) {
    Json start = {text, 1};
    reader->end = text + length;
    skip_blanks(&start);
    Json place = start;
    check_value(reader, &place, 1);
    if (place.at != reader->end)
        json_expected(reader, place, "nothing after the model");
    return start;
}

static Json item_after_mark(Json place) {
    if (*place.at == ']' || *place.at == '}')
        return (Json){NULL, place.line};
    place.at++;
    skip_blanks(&place);
    return *place.at == ']' || *place.at == '}' ? (Json){NULL, place.line} : place;
}

Json json_first(Json container) {
    return container.at ? item_after_mark(container) : container;
}

Json json_next(Json item) {
    for (size_t depth = 0;; skip_blanks(&item)) {
        char c = *item.at;
        if (!depth && (c == ',' || c == ':' || c == ']' || c == '}'))
            return item_after_mark(item);
        depth += c == '[' || c == '{';
        depth -= c == ']' || c == '}';
        item.at += c == '"' ? json_string(item).length + 2 : 1;
    }
}

bool json_is_integer(Json word) {
    return strspn(word.at, "-0123456789") == json_word_length(word);
}

bool json_is_string(Json value, const char *text) {
    size_t length = strlen(text);
    return *value.at == '"' && !strncmp(value.at + 1, text, length) && value.at[length + 1] == '"';
}

static uint32_t code_unit(const char *escape) {
    char hexadecimal[5] = {escape[2], escape[3], escape[4], escape[5], 0};
    return (uint32_t)strtoull(hexadecimal, NULL, 16);
}

static void append_utf8(FznReader *reader, FznChars *store, uint32_t code) {
    static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    PUSH(reader, *store, (char)(leads[trailing] | code >> 6 * trailing));
    while (trailing--)
        PUSH(reader, *store, (char)(0x80 | (code >> 6 * trailing & 0x3F)));
}

// Returns what follows the escape.
static const char *decode_escape(FznReader *reader, const char *p, FznChars *store) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    if (p[1] != 'u') {
        PUSH(reader, *store, meanings[strchr(letters, p[1]) - letters]);
        return p + 2;
    }
    uint32_t code = code_unit(p);
    p += 6;
    if (code >> 10 == 0x36 && p[0] == '\\' && p[1] == 'u' && code_unit(p) >> 10 == 0x37) {
        code = 0x10000 + ((code & 0x3FF) << 10) + (code_unit(p) & 0x3FF); // a surrogate pair
        p += 6;
    }
    append_utf8(reader, store, code);
    return p;
}

void json_decode(FznReader *reader, Json string, FznChars *store) {
    for (const char *p = string.at + 1; *p != '"';) {
        size_t plain = strcspn(p, "\"\\");
        fzn_keep_text(reader, store, p, plain);
        p += plain;
        p = *p == '\\' ? decode_escape(reader, p, store) : p;
    }
}

void json_members(FznReader *reader, Json object, const char *const *names, Json *values) {
    for (size_t i = 0; names[i]; i++)
        values[i] = (Json){NULL, object.line};
    for (Json key = json_first(object); key.at;) {
        Json value = json_next(key);
        for (size_t i = 0; names[i]; i++) {
            if (!json_is_string(key, names[i]))
                continue;
            if (values[i].at)
                fzn_fail(reader, key.line, "\"%s\" is given twice", names[i]);
            values[i] = value;
            break;
        }
        key = json_next(value);
    }
}
