// SFML, which works down from the version that it is asked for.
#include "picture.h"

#include <SFML/Window/Event.hpp>
#include <SFML/Window/Window.hpp>

int main()
{
    sf::Window window({SIZE, SIZE}, "SFML", sf::Style::None, sf::ContextSettings(24, 8, 0, 3, 3));
    CHECK(window.getSettings().majorVersion == 2 && window.getSettings().minorVersion == 1);
    sf::Event event;
    do {
        draw_picture();
        window.display();
    } while (window.waitEvent(event));
    return 0;
}
