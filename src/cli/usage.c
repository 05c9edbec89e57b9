#include "cli/usage.h"

#include <stdio.h>
#include <string.h>
#include <teknspt/version.h>

#include "input/keys.h"
#include "study/keys.h"

static void print_option(const char *name, const char *argument, const char *help)
{
    char left[64];
    snprintf(left, sizeof left, "%s %s", name, argument ? argument : "");
    printf("  %-20s %s\n", left, help);
}

static void print_help(const tek_usage *usage)
{
    printf("Usage: teknspt %s %s%s\n\n%s\n\nOptions:\n", usage->command,
           usage->options ? "[OPTIONS] " : "", usage->operands, usage->description);
    for (const tek_option *option = usage->options; option && option->name; option++) {
        print_option(option->name, option->argument, option->help);
    }
    print_option("--help", NULL, "Print this help.");
    if (usage->takes_study) {
        puts("\nKeys of a study:");
        for (const tek_study_key_row *row = tek_study_key_table; row->name; row++) {
            printf("  %s = %s\n      %s\n", row->name, row->argument, row->meaning);
        }
    }
    if (usage->takes_keys) {
        puts(usage->takes_links
                 ? "\nKeys:"
                 : "\nKeys, with their defaults. The command line wins over the file.");
    }
    for (int key = 0; usage->takes_keys && key < tek_key_count(); key++) {
        if (!usage->takes_links) {
            printf("  %s = %s\n      %s\n", tek_key_name(key), tek_key_default(key),
                   tek_key_meaning(key));
        } else if (tek_key_table[key].on_measure != TEK_OF_THE_LINKS) {
            printf("  %s\n      %s\n", tek_key_name(key), tek_key_meaning(key));
        }
    }
}

/* A line for roff, to which one that starts with a dot or an apostrophe would be a request. */
static void print_roff(const char *before, const char *text, const char *after)
{
    static const char special[] = "\\-'`^~";
    static const char *const escapes[] = {"\\e", "\\-", "\\(aq", "\\(ga", "\\(ha", "\\(ti"};
    fputs(before, stdout);
    fputs(*text == '.' ? "\\&" : "", stdout);
    for (const char *c = text; *c; c++) {
        const char *found = strchr(special, *c);
        if (found) {
            fputs(escapes[found - special], stdout);
        } else {
            putchar(*c);
        }
    }
    fputs(after, stdout);
}

/* Indented lines are a table, and keep their spaces. */
static void print_roff_lines(const char *text)
{
    while (*text) {
        char line[256];
        size_t length = strcspn(text, "\n");
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        print_roff(*line == ' ' ? ".nf\n" : "", line, *line == ' ' ? "\n.fi\n" : "\n");
        text += length + (text[length] == '\n');
    }
}

static void print_man_section(const tek_usage *usage)
{
    printf(".SS teknspt %s %s", usage->command, usage->options ? "[OPTIONS] " : "");
    print_roff("", usage->operands, "\n");
    print_roff_lines(usage->description);
    for (const tek_option *option = usage->options; option && option->name; option++) {
        print_roff(".TP\n\\fB", option->name, "\\fR");
        print_roff(" \\fI", option->argument ? option->argument : "", "\\fR\n");
        print_roff("", option->help, "\n");
    }
    for (const tek_study_key_row *row = tek_study_key_table; usage->takes_study && row->name;
         row++) {
        print_roff(".TP\n\\fB", row->name, "\\fR = ");
        print_roff("\\fI", row->argument, "\\fR\n");
        print_roff("", row->meaning, "\n");
    }
}

static void print_completion_case(const tek_usage *usage)
{
    printf("    %s) words=\"--help", usage->command);
    for (const tek_option *option = usage->options; option && option->name; option++) {
        printf(" %s", option->name);
    }
    for (const tek_study_key_row *row = tek_study_key_table; usage->takes_study && row->name;
         row++) {
        printf(" %s=", row->name);
    }
    printf("%s\" ;;\n", usage->takes_keys ? " $keys" : "");
}

enum { MAN_PAGE, COMPLETION };
static const struct {
    const char *request;
    void (*print)(const tek_usage *);
} forms[] = {[MAN_PAGE] = {"--help=man", print_man_section},
             [COMPLETION] = {"--help=completion", print_completion_case},
             {"--help", print_help},
             {"-h", print_help}};

bool tek_options_help(const tek_usage *usage, int argc, char **argv)
{
    for (int i = 0; i < argc && strcmp(argv[i], "--") != 0; i++) {
        for (size_t form = 0; form < sizeof forms / sizeof *forms; form++) {
            if (strcmp(argv[i], forms[form].request) == 0) {
                forms[form].print(usage);
                return true;
            }
        }
    }
    return false;
}

static void ask_every_command(const tek_command *commands, int form)
{
    for (const tek_command *command = commands; command->name; command++) {
        command->function(1, (char *[]){(char *)forms[form].request, NULL});
    }
}

void tek_print_man_page(const tek_command *commands)
{
    printf(".TH TEKNSPT 1 \"\" \"teknspt %s\"\n", tek_version());
    puts(".SH NAME\n"
         "teknspt \\- stochastic perturbation theory for the twisted Eguchi-Kawai model\n"
         ".SH SYNOPSIS\n"
         "\\fBteknspt\\fR \\fICOMMAND\\fR [\\fIARGUMENTS\\fR]\n"
         ".SH DESCRIPTION\n"
         "teknspt computes Wilson loops of large-N gauge theory, as perturbative series (NSPT) or\n"
         "at finite coupling. Its commands are:");
    for (const tek_command *command = commands; command->name; command++) {
        print_roff(".TP 13\n.B ", command->name, "\n");
        print_roff("", command->summary, "\n");
    }
    puts(".SH COMMANDS");
    ask_every_command(commands, MAN_PAGE);
    puts(".SH KEYS\n"
         "A run is described by keys, each shown here with its default. Give them as lines of an\n"
         "input file, or as key=value on the command line, which wins over the file.");
    for (int key = 0; key < tek_key_count(); key++) {
        print_roff(".TP\n\\fB", tek_key_name(key), "\\fR = ");
        print_roff("", tek_key_default(key), "\n");
        print_roff("", tek_key_meaning(key), "\n");
    }
    puts(".SH EXIT STATUS\n"
         "0 when done or stopped cleanly, 2 for bad input or usage, and 1 for any other failure.\n"
         "\\fBstatus\\fR exits with 3 while a run or a study is unfinished.\n"
         ".SH EXAMPLES\n"
         ".nf\n"
         "mpirun \\-np 2 teknspt study N=16,25,49 order=6 loops=1x1 error=0.2% output=plaquette\n"
         "teknspt plan N=16 trajectories=2000\n"
         "mpirun \\-np 2 teknspt run N=16 trajectories=2000 output=run.h5\n"
         "teknspt analyze run.h5\n"
         ".fi\n"
         ".SH SEE ALSO\n"
         "The manual is in \\fIshare/teknspt/docs\\fR under the installation's prefix.\n"
         "Begin with \\fItutorial.md\\fR.");
}

/* The words that a key takes. Where there are none, or none fits, bash offers files. */
static void print_values_case(const tek_key_row *row)
{
    if (row->syntax == &tek_switch_syntax) {
        printf("        %s) words=\"yes no\" ;;\n", row->name);
    } else if (row->choice) {
        printf("        %s) words=\"", row->name);
        for (int i = 0; row->choice(i); i++) {
            printf("%s%s", i ? " " : "", row->choice(i));
        }
        puts("\" ;;");
    }
}

void tek_print_completion(const tek_command *commands)
{
    fputs("# Bash completion for teknspt, written by `teknspt help --bash-completion`.\n"
          "_teknspt() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=''\n"
          "    local keys='",
          stdout);
    for (int key = 0; key < tek_key_count(); key++) {
        printf("%s%s=", key ? " " : "", tek_key_name(key));
    }
    puts("'\n    case ${COMP_WORDS[1]} in");
    ask_every_command(commands, COMPLETION);
    fputs("    esac\n"
          "    if ((COMP_CWORD == 1)) || [[ ${COMP_WORDS[1]} == help ]]; then\n"
          "        words='help --help --version",
          stdout);
    for (const tek_command *command = commands; command->name; command++) {
        printf(" %s", command->name);
    }
    puts("'\n"
         "    elif [[ $word == = || $before == = ]]; then # bash splits key=value in three\n"
         "        [[ $word == = ]] && word='' || before=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "        words=''\n"
         "        case $before in");
    for (int key = 0; key < tek_key_count(); key++) {
        print_values_case(&tek_key_table[key]);
    }
    puts("        esac\n"
         "    elif [[ -z $word || ($word != -* && $(compgen -f -- \"$word\")) ]]; then\n"
         "        words='' # a file comes before a key\n"
         "    fi\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
         "    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null || true\n"
         "}\n"
         "complete -o default -F _teknspt teknspt");
}
