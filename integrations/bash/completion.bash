# Bash completion for spc.

_spc() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=
    # Bash splits --format=json into three words.
    if [ "$word" = = ]; then
        word=
    elif [ "$before" = = ]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    # These take a value only after '='.
    if [[ $before =~ ^--(strict|fmt)$ && ${COMP_WORDS[*]: COMP_CWORD - 1:2} == *=* ]]; then before+='='; fi
    COMPREPLY=()
    case $before in
    --format) choices='text json sarif junit csv html' ;;
    --engine) choices='auto explicit symbolic algebraic noise' ;;
    --color) choices='auto always never' ;;
    --emit) choices='ast ir' ;;
    --strict=) choices=all ;;
    --fmt=) choices=check ;;
    --attack) mapfile -t COMPREPLY < <(compgen -d -- "$word") ;;
    --deps) mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X '!*.d' -- "$word") ;;
    -D | -j | --only | --seed | --shard | --split | --sweep | --timeout | --max-memory) ;;
    *)
        if [[ $word == -* ]]; then
            choices='-D -j --attack --color --deps --emit --engine --explain --fmt --format --help --list --lsp
                --max-memory --only --quiet --seed --shard --split --stats --strict --sweep --timeout --trace --version'
        else
            mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X '!*.sp' -- "$word")
        fi
        ;;
    esac
    [ -z "$choices" ] || mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o filenames -F _spc spc
