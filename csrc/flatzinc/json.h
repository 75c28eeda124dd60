// JSON's syntax (RFC 8259), read in place. The text is checked once, and trusted from then on.
#pragma once

#include "flatzinc/reader.h"

// A place in the text, at the first character of a value. `at` is NULL for a value that is absent.
typedef struct {
    const char *at;
    uint32_t line;
} Json;

typedef struct {
    const char *text; // between the quotes, with its escapes
    size_t length;
} JsonString;

// The file's one value. Fails on a syntax error.
Json json_checked(FznReader *reader, const char *text, size_t length);

// The first item of an array or the first key of an object; the one after `item`. Either is absent
// at the end. After a key comes its value.
Json json_first(Json container);
Json json_next(Json item);

#define JSON_EACH(item, array) for (Json item = json_first(array); item.at; item = json_next(item))
#define JSON_EACH_KEY(key, object)                                                                 \
    for (Json key = json_first(object); key.at; key = json_next(json_next(key)))

JsonString json_string(Json string);
// The length of a number, or of a word such as `true`.
size_t json_word_length(Json word);
bool json_is_integer(Json word);
bool json_is_string(Json value, const char *text);
// Appends the string in UTF-8, without its escapes.
void json_decode(FznReader *reader, Json string, FznChars *store);

// Finds the members with these names, of which the last is NULL. Others are ignored.
void json_members(FznReader *reader, Json object, const char *const *names, Json *values);
_Noreturn void json_expected(FznReader *reader, Json found, const char *what) __attribute__((cold));
