# Bash completion for spc.

_spc() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=
    # Bash splits --format=json into three words.
    if [ "$word" = = ]; then
        word=
    elif [ "$before" = = ]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    COMPREPLY=()
    case $before in
    --format) choices='text json sarif junit' ;;
    --engine) choices='auto explicit symbolic' ;;
    --color) choices='auto always never' ;;
    --emit) choices='ast ir' ;;
    --attack) mapfile -t COMPREPLY < <(compgen -d -- "$word") ;;
    -D | -j | --only | --shard | --timeout | --max-memory) ;;
    *)
        if [[ $word == -* ]]; then
            choices='-D -j --attack --color --emit --engine --explain --format --help --list
                --max-memory --only --quiet --shard --stats --strict --timeout --version'
        else
            mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X '!*.sp' -- "$word")
        fi
        ;;
    esac
    [ -z "$choices" ] || mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o filenames -F _spc spc
