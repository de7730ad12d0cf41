// A bump-mapped material under four lights, with fog and tone mapping.
uniform sampler2D albedo;
uniform sampler2D bumps;
uniform float roughness = 0.5;
uniform float exposure = 1.5;

varying vec3 position;
varying vec3 normal;
varying vec3 tangent;
varying vec2 place;

const float PI = 3.14159265;
const int LIGHTS = 4;

struct Surface {
    vec3 color;
    vec3 normal;
    vec3 view;
};

float distribution(float cosine)
{
    float squared = roughness * roughness * roughness * roughness;
    float below = cosine * cosine * (squared - 1.0) + 1.0;
    return squared / (PI * below * below);
}

float masking(float cosine)
{
    float k = (roughness + 1.0) * (roughness + 1.0) / 8.0;
    return cosine / (cosine * (1.0 - k) + k);
}

vec3 fresnel(vec3 straight, float cosine)
{
    return straight + (1.0 - straight) * pow(clamp(1.0 - cosine, 0.0, 1.0), 5.0);
}

vec3 shine(Surface surface, vec4 source, vec3 light, vec3 attenuation)
{
    vec3 towards = source.xyz - position * source.w;
    float away = length(towards);
    towards /= away;
    float facing = max(dot(surface.normal, towards), 0.0);
    if (facing == 0.0)
        return vec3(0.0);
    vec3 halfway = normalize(towards + surface.view);
    float seen = max(dot(surface.normal, surface.view), 0.001);
    vec3 reflected = fresnel(vec3(0.04), dot(halfway, surface.view));
    float gleam = distribution(max(dot(surface.normal, halfway), 0.0));
    gleam *= masking(seen) * masking(facing) / (4.0 * seen * facing);
    vec3 diffuse = (1.0 - reflected) * surface.color / PI;
    float strength = 1.0 / dot(attenuation, vec3(1.0, away, away * away));
    return (diffuse + reflected * gleam) * light * facing * strength;
}

vec3 bumped()
{
    vec3 n = normalize(normal), t = normalize(tangent);
    vec3 bump = texture2D(bumps, place).xyz * 2.0 - 1.0;
    return normalize(mat3(t, cross(n, t), n) * bump);
}

void main()
{
    vec4 texel = texture2D(albedo, place) * gl_Color;
    if (texel.a < 0.1)
        discard;
    Surface surface = Surface(pow(texel.rgb, vec3(2.2)), bumped(), normalize(-position));
    vec3 sum = gl_LightModel.ambient.rgb * surface.color;
    for (int i = 0; i < LIGHTS; i++) {
        vec3 attenuation = vec3(gl_LightSource[i].constantAttenuation,
                                gl_LightSource[i].linearAttenuation,
                                gl_LightSource[i].quadraticAttenuation);
        sum += shine(surface, gl_LightSource[i].position, gl_LightSource[i].diffuse.rgb, attenuation);
    }
    float clear = exp(-gl_Fog.density * length(position) / (8.0 + ROUND));
    sum = mix(gl_Fog.color.rgb, sum, clamp(clear, 0.0, 1.0));
    sum = 1.0 - exp(-sum * exposure);
    gl_FragColor = vec4(pow(sum, vec3(1.0 / 2.2)), texel.a);
}
