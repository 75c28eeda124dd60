// The values of FlatZinc in JSON, written as text at the end of the reader's `pending`.
#pragma once

#include "flatzinc/json.h"

static inline void write_text(FznReader *reader, const char *text) {
    fzn_keep_text(reader, &reader->pending, text, strlen(text));
}

// Fails unless the value is absent, or starts with this character.
void json_require(FznReader *reader, Json value, char opening, const char *what);
// Fails if the member `name` of `owner` is absent.
void json_require_member(FznReader *reader, Json value, const char *name, const char *owner);
// An absent one is false.
bool json_truth(FznReader *reader, Json value);

// Returns the name as it was written, which is valid until more is.
Token write_name(FznReader *reader, Json name);
// A list of ranges. With `of_floats`, also an end such as 1 is a float.
void write_set(FznReader *reader, Json ranges, bool of_floats);
// A literal, a name, a call, or an array of those.
void write_expression(FznReader *reader, Json value);
void write_call(FznReader *reader, Json name, Json arguments);
// A list, which may be absent.
void write_annotations(FznReader *reader, Json annotations);
